import { actorTracks, compileGraph, defineRig, defineSkeleton, type TransformTrack } from 'tickback';

// A stick figure that is its own mirror image: its one arm, and its tail, are on its centre line.
export const skeleton = defineSkeleton([
  { name: 'root' },
  { name: 'hips', parent: 'root', position: [0, 0.9, 0] },
  { name: 'chest', parent: 'hips', position: [0, 0.3, 0] },
  { name: 'head', parent: 'chest', position: [0, 0.4, 0] },
  { name: 'shoulder', parent: 'chest', position: [0, 0.2, 0] },
  { name: 'elbow', parent: 'shoulder', position: [0, -0.4, -0.02] },
  { name: 'fist', parent: 'elbow', position: [0, -0.4, 0.02] },
  { name: 'tail', parent: 'hips', position: [0, 0, -0.1] },
  { name: 'tailTip', parent: 'tail', position: [0, 0, -0.25] },
  ...(['l', 'r'] as const).flatMap((side) => [
    { name: `thigh.${side}`, parent: 'hips', position: [side === 'l' ? 0.12 : -0.12, 0, 0] as const },
    { name: `shin.${side}`, parent: `thigh.${side}`, position: [0, -0.42, 0.05] as const },
    { name: `foot.${side}`, parent: `shin.${side}`, position: [0, -0.42, -0.05] as const },
  ]),
]);

/** Turns a bone about x. A key is a frame and the tangent of half the angle, so -1 swings a hanging limb forward. */
export function swing(path: string, ...keys: [time: number, tangent: number][]): TransformTrack {
  return { type: 'transform', path, keys: keys.map(([time, tangent]) => ({ time, rotation: [tangent, 0, 0, 1] })) };
}

/** Out straight ahead from frame 4 to frame 8, with the fist 0.8 m in front and 1.4 m up. */
export const punch = swing('shoulder', [0, 0], [4, -1], [8, -1], [16, 0]);

export const rig = defineRig({
  skeleton,
  rootMotion: { bone: 'root' },
  clips: {
    idle: { length: 40, loop: true, tracks: [] },
    walk: {
      length: 32,
      loop: true,
      tracks: [
        swing('thigh.l', [0, 0.2], [16, -0.2]),
        swing('thigh.r', [0, -0.2], [16, 0.2]),
        { type: 'audio', path: 'feet', keys: [{ time: 8, stream: 'step' }] },
      ],
    },
    jab: { tracks: [punch, ...actorTracks({ attack: { jab: [4, 8] }, rooted: true })] },
    flurry: {
      tracks: [
        punch,
        ...actorTracks({
          attack: {
            jab: [
              [4, 5],
              [6, 8],
            ],
          },
          rooted: true,
        }),
      ],
    },
    uppercut: { tracks: [punch, ...actorTracks({ attack: { uppercut: [4, 8] }, rooted: true })] },
    // From straight down to straight up between two frames.
    swipe: {
      tracks: [
        {
          type: 'transform',
          path: 'shoulder',
          keys: [3, 4, 12].map((time) => ({ time, position: [0, time > 3 ? 2.4 : -0.2, 0.8] })),
        },
        ...actorTracks({ attack: { jab: [4, 5] }, rooted: true }),
      ],
    },
    cast: { tracks: [punch, { type: 'method', path: 'body', keys: [{ time: 5, method: 'throw' }] }] },
    dodge: {
      tracks: [
        {
          type: 'transform',
          path: 'root',
          keys: [
            { time: 0, position: [0, 0, 0] },
            { time: 12, position: [0, 0, -0.6] },
          ],
        },
        ...actorTracks({ invulnerable: [0, 10], rooted: true }),
      ],
    },
    spin: {
      tracks: [
        {
          type: 'transform',
          path: 'root',
          keys: [
            { time: 0, rotation: [0, 0, 0, 1] },
            { time: 10, rotation: [0, 1, 0, 1] },
          ],
        },
      ],
    },
    duck: { length: 30, tracks: actorTracks({ hurtboxesOff: { body: true } }) },
    block: { length: 10, loop: true, tracks: actorTracks({ blocking: true, rooted: true }) },
    hit: { tracks: [swing('chest', [0, 0], [3, -0.1], [12, 0])] },
    fall: { length: 10, loop: true, tracks: [swing('shoulder', [0, 1])] },
    swim: { length: 30, loop: true, tracks: [swing('hips', [0, 0.6], [15, 0.8])] },
  },
});

const moves = ['jab', 'flurry', 'uppercut', 'swipe', 'cast', 'dodge', 'spin', 'duck'];

export const groundGraph = compileGraph(rig, {
  parameters: { move: 0, moveX: 0, moveY: 0, moveZ: 0, turn: 0, stunned: false, connected: false, block: false },
  root: {
    type: 'stateMachine',
    states: {
      stand: {
        type: 'blendSpace1D',
        x: 'move',
        points: [
          { at: 0, node: 'idle' },
          { at: 1, node: 'walk' },
        ],
      },
      ...Object.fromEntries(moves.map((name) => [name, name])),
      block: 'block',
      hit: 'hit',
    },
    transitions: [
      { from: [...moves, 'hit'], to: 'stand', switch: 'atEnd' },
      ...moves.map((name) => ({ from: 'stand', to: name, action: name, interrupt: true })),
      { from: 'jab', to: 'uppercut', action: 'uppercut', when: { connected: true }, fade: 2, interrupt: true },
      { from: 'stand', to: 'block', when: { block: true }, fade: 2 },
      { from: 'block', to: 'stand', when: { block: false, stunned: false }, fade: 2 },
    ],
  },
});

export const airGraph = compileGraph(rig, { parameters: { block: false }, root: 'fall' });
export const swimGraph = compileGraph(rig, { root: 'swim' });
