import { actorTracks, compileGraph, defineRig, defineSkeleton, type TransformTrack } from 'tickback';

export const skeleton = defineSkeleton([
  { name: 'root' },
  { name: 'hips', parent: 'root', position: [0, 0.9, 0] },
  ...(['l', 'r'] as const).flatMap((side) => [
    { name: `thigh.${side}`, parent: 'hips', position: [side === 'l' ? 0.12 : -0.12, 0, 0] as const },
    { name: `shin.${side}`, parent: `thigh.${side}`, position: [0, -0.42, 0.05] as const },
    { name: `foot.${side}`, parent: `shin.${side}`, position: [0, -0.42, -0.05] as const },
  ]),
]);

/** Turns a bone about x. A key is a frame and the tangent of half the angle. */
function swing(path: string, ...keys: [time: number, tangent: number][]): TransformTrack {
  return { type: 'transform', path, keys: keys.map(([time, tangent]) => ({ time, rotation: [tangent, 0, 0, 1] })) };
}

/** The root stays upright: it turns about y alone. */
function travel(time: number, position: [number, number, number], tangent: number): TransformTrack {
  const start = { time: 0, position: [0, 0, 0], rotation: [0, 0, 0, 1] } as const;
  return { type: 'transform', path: 'root', keys: [start, { time, position, rotation: [0, tangent, 0, 1] }] };
}

const rig = defineRig({
  skeleton,
  rootMotion: { bone: 'root', travel: 'xyz' },
  clips: {
    idle: { length: 40, loop: true, tracks: [] },
    walk: {
      length: 32,
      loop: true,
      tracks: [
        swing('thigh.l', [0, 0.2], [16, -0.2]),
        swing('thigh.r', [0, -0.2], [16, 0.2]),
        { type: 'audio', path: 'feet', keys: [{ time: 8, stream: 'step', startOffset: 1 }] },
      ],
    },
    crouch: { length: 10, loop: true, tracks: [swing('thigh.l', [0, -0.5]), swing('thigh.r', [0, -0.5])] },
    vault: { tracks: [travel(14, [0.2, 0.5, 1.2], 0.3), ...actorTracks({ rooted: true })] },
    march: { length: 30, loop: true, tracks: [travel(30, [0, 0, 1.5], 0.1), swing('thigh.l', [0, 0.3], [15, -0.3])] },
    rise: { length: 10, loop: true, tracks: [swing('thigh.l', [0, -0.6])] },
    fall: { length: 10, loop: true, tracks: [swing('thigh.r', [0, -0.3])] },
    swim: { length: 30, loop: true, tracks: [swing('hips', [0, 0.6], [15, 0.8])] },
  },
});

/** It declares every parameter that an actor sets, so that each is in the state. */
export const groundGraph = compileGraph(rig, {
  parameters: {
    move: 0,
    moveX: 0,
    moveY: 0,
    moveZ: 0,
    turn: 0,
    velocityX: 0,
    velocityY: 0,
    velocityZ: 0,
    speed: 0,
    grounded: true,
    crouching: false,
    stunned: false,
    defeated: false,
    connected: false,
    movement: ['ground', 'air', 'swim', 'dash'],
  },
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
      crouch: 'crouch',
      vault: 'vault',
    },
    transitions: [
      { from: 'vault', to: 'stand', switch: 'atEnd', fade: 3 },
      { from: 'stand', to: 'crouch', when: { crouching: true }, fade: 3 },
      { from: 'crouch', to: 'stand', when: { crouching: false }, fade: 3 },
      { from: 'stand', to: 'vault', action: 'vault', fade: 2 },
    ],
  },
});

export const airGraph = compileGraph(rig, {
  parameters: { velocityY: 0, speed: 0, movement: ['dash', 'swim', 'air', 'ground'] },
  root: {
    type: 'blendSpace1D',
    x: 'velocityY',
    points: [
      { at: -0.05, node: 'fall' },
      { at: 0.05, node: 'rise' },
    ],
  },
});
export const swimGraph = compileGraph(rig, { root: 'swim' });
export const marchGraph = compileGraph(rig, { root: 'march' });
