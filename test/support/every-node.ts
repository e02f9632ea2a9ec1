import {
  type Actions,
  compileGraph,
  defineGraphNode,
  defineRig,
  defineSkeleton,
  type Fx,
  fx,
  type GraphState,
  type Random,
  type TrackDefinition,
} from '../../core/index.ts';

type Quaternion = [number, number, number, number];

/** A rotation about one axis, from the tangent of a quarter of its angle: no trigonometry, so every engine agrees. */
function turned(axis: 0 | 1 | 2, tangent: number): Quaternion {
  const rotation: Quaternion = [0, 0, 0, (1 - tangent * tangent) / (1 + tangent * tangent)];
  rotation[axis] = (2 * tangent) / (1 + tangent * tangent);
  return rotation;
}

function swing(path: string, axis: 0 | 1 | 2, length: number, reach: number, cubic = false): TrackDefinition {
  return {
    type: 'transform',
    path,
    interpolation: cubic ? 'cubic' : 'linear',
    keys: [0, reach, 0, -reach / 2].map((tangent, i) => ({
      time: (length * i) / 4,
      rotation: turned(axis, tangent),
      ease: [1, 2, 0.5, -2][i],
    })),
  };
}

function travel(length: number, x: number, z: number, turn = 0): TrackDefinition {
  const end = { time: length, position: [x, 0, z], rotation: turned(1, turn) } as const;
  return { type: 'transform', path: 'root', keys: [{ time: 0, position: [0, 0, 0], rotation: turned(1, 0) }, end] };
}

function calls(method: string, ...times: number[]): TrackDefinition {
  return { type: 'method', path: 'body:calls', keys: times.map((time, i) => ({ time, method, args: [i] })) };
}

function gait(length: number, x: number, z: number) {
  const legs = [swing('thigh.l', 0, length, 0.2), swing('thigh.r', 0, length, -0.2), swing('shin.l', 0, length, 0.1)];
  return { length, loop: true, tracks: [travel(length, x, z), ...legs, calls('step', 0, length / 2)] };
}

/** A small biped, with a track of every kind among its clips. */
export const everyTrackRig = defineRig({
  skeleton: defineSkeleton([
    { name: 'root' },
    { name: 'hips', parent: 'root', position: [0, 1, 0] },
    { name: 'spine', parent: 'hips', position: [0, 0.3, 0] },
    { name: 'head', parent: 'spine', position: [0, 0.35, 0] },
    { name: 'arm', parent: 'spine', position: [0.2, 0.2, 0] },
    { name: 'forearm', parent: 'arm', position: [0.3, 0, 0] },
    { name: 'hand', parent: 'forearm', position: [0.25, 0, 0.02] },
    { name: 'tail', parent: 'hips', position: [0, 0, -0.15] },
    { name: 'tailTip', parent: 'tail', position: [0, 0, -0.3] },
    { name: 'thigh.l', parent: 'hips', position: [0.1, -0.05, 0] },
    { name: 'shin.l', parent: 'thigh.l', position: [0, -0.45, 0.02] },
    { name: 'foot.l', parent: 'shin.l', position: [0, -0.45, -0.02] },
    { name: 'thigh.r', parent: 'hips', position: [-0.1, -0.05, 0] },
    { name: 'shin.r', parent: 'thigh.r', position: [0, -0.45, 0.02] },
    { name: 'foot.r', parent: 'shin.r', position: [0, -0.45, -0.02] },
  ]),
  rootMotion: { bone: 'root', travel: 'xz', turn: true },
  defaults: { 'hand:active': false, 'lamp:glow': 0.25 },
  clips: {
    idle: {
      length: 48,
      loop: true,
      tracks: [
        swing('spine', 0, 48, 0.03, true),
        { type: 'value', path: 'lamp:glow', keys: [0, 24].map((time) => ({ time, value: time / 24 })) },
        {
          type: 'animation',
          path: 'face:player',
          keys: [
            { time: 10, clip: 'blink' },
            { time: 30, clip: null },
          ],
        },
      ],
    },
    blink: {
      length: 6,
      tracks: [
        {
          type: 'bezier',
          path: 'face:lids',
          keys: [
            { time: 0, value: 0, outHandle: [2, 1] },
            { time: 6, value: 1, inHandle: [-2, 0] },
          ],
        },
        calls('blink', 3),
      ],
    },
    walk: gait(40, 0, 1),
    run: gait(25, 0, 2),
    left: gait(36, 0.8, 0),
    right: gait(36, -0.8, 0),
    turn: { length: 20, tracks: [travel(20, 0, 0.2, Math.SQRT2 - 1), swing('hips', 1, 20, 0.1), calls('turned', 20)] },
    punch: {
      length: 18,
      tracks: [
        swing('arm', 1, 18, -0.4),
        swing('forearm', 1, 18, -0.2, true),
        {
          type: 'value',
          path: 'hand:active',
          keys: [
            { time: 4, value: true },
            { time: 9, value: false },
          ],
        },
        { type: 'value', path: 'hand:spark', update: 'trigger', keys: [{ time: 5, value: 'blue' }] },
        { type: 'audio', path: 'body:voice', keys: [{ time: 0, stream: 'whoosh', startOffset: 2, endOffset: 1 }] },
      ],
    },
    hurt: {
      length: 14.5,
      tracks: [
        swing('spine', 0, 14.5, -0.2),
        {
          type: 'transform',
          path: 'head',
          interpolation: 'nearest',
          keys: [
            { time: 0, scale: [1.2, 1.2, 1.2] },
            { time: 7, scale: [1, 1, 1] },
          ],
        },
        {
          type: 'value',
          path: 'lamp:glow',
          update: 'capture',
          keys: [
            { time: 8, value: 3 },
            { time: 14, value: 0 },
          ],
        },
        {
          type: 'value',
          path: 'lamp:tint',
          keys: [
            { time: 0, value: [1, 0, 0] },
            { time: 14, value: [1, 1, 1] },
          ],
        },
      ],
    },
    wave: { length: 22, tracks: [swing('arm', 2, 22, 0.4), swing('thigh.l', 2, 22, 0.3), calls('wave', 0, 11, 22)] },
    wag: { length: 12, loop: true, tracks: [swing('tail', 1, 12, 0.15)] },
    lookUp: {
      tracks: [{ type: 'transform', path: 'head', keys: [{ time: 0, rotation: turned(0, -0.15) }] }, calls('look', 0)],
    },
    lookDown: { tracks: [{ type: 'transform', path: 'head', keys: [{ time: 0, rotation: turned(0, 0.15) }] }] },
  },
});

/** Adds a clip of its own to its input, by a weight that follows `target` a little each frame. */
export const wagNode = defineGraphNode({
  name: 'wag@1',
  inputs: ['body'],
  parameters: { target: 1, level: 0, clock: 0 },
  readOnly: ['level', 'clock'],
  process(node) {
    node.set('level', fx.moveToward(node.get('level'), node.get('target'), fx.abs(fx.div(node.delta, fx.from(8)))));
    node.set('clock', fx.mod(fx.add(node.get('clock'), node.delta), fx.from(12)));
    node.blend('body', fx.ONE);
    node.blendClip('wag', node.get('level'), node.get('clock'), WAG);
  },
});
const WAG = { additive: true, filter: 'pass' } as const;

/** A graph with a node of every kind, and filters of every mode. */
export const everyNodeGraph = compileGraph(everyTrackRig, {
  parameters: {
    x: 0,
    z: 0,
    look: 0,
    mood: 0,
    pace: 1,
    seekTo: 0,
    rewind: 'trigger',
    wave: 'trigger',
    hush: 'trigger',
    hit: 'trigger',
    moving: false,
    stance: ['calm', 'alert', 'spin'],
  },
  root: {
    type: 'blendTree',
    output: 'tail',
    nodes: {
      moves: {
        type: 'stateMachine',
        states: {
          stand: {
            type: 'transition',
            inputs: { calm: 'idle', alert: { type: 'clip', clip: 'wave', speed: -0.75 }, spin: 'turn' },
            select: 'stance',
            autoAdvance: ['alert', 'spin'],
            fade: 5,
            curve: -2,
          },
          move: {
            type: 'blendSpace2D',
            x: 'x',
            y: 'z',
            points: [
              { at: [0, 0], node: 'idle' },
              { at: [1, 0], node: 'left' },
              { at: [-1, 0], node: 'right' },
              { at: [0, -1], node: { type: 'clip', clip: 'walk', speed: -1 } },
              {
                at: [0, 1],
                node: {
                  type: 'blendSpace1D',
                  x: 'mood',
                  points: [
                    { at: 0, node: 'walk' },
                    { at: 1, node: 'run' },
                  ],
                },
              },
            ],
          },
          attack: {
            type: 'stateMachine',
            states: { jab: 'punch', spin: 'turn' },
            end: ['jab', 'spin'],
            transitions: [{ from: 'jab', to: 'spin', action: 'punch', window: [6, 14], fade: 2 }],
          },
          hurt: 'hurt',
        },
        transitions: [
          { from: ['attack', 'hurt'], to: 'stand', switch: 'atEnd', fade: 4 },
          { from: 'stand', to: 'move', when: { moving: true }, switch: 'sync', fade: 6, curve: [0, 0.8, 1] },
          { from: 'move', to: 'stand', when: ({ parameters }) => !parameters.moving, fade: 6, reset: false },
          { from: ['stand', 'move'], to: 'attack', action: 'punch', fade: 3 },
          { from: '*', to: 'hurt', when: { hit: true }, priority: 0, interrupt: true, fade: 3 },
        ],
      },
      paced: { type: 'timeScale', input: 'moves', scale: 'pace' },
      greeting: {
        type: 'oneShot',
        base: 'paced',
        shot: { type: 'clip', clip: 'wave', filter: { bones: ['thigh.l'] } },
        start: 'wave',
        stop: 'hush',
        fadeIn: 4,
        fadeOut: 6,
        autoRestart: { delay: 20, randomDelay: 30 },
        filter: { branches: ['spine'], tracks: ['body:calls'] },
      },
      gaze: { type: 'blend3', minus: 'lookDown', base: 'blink', plus: 'lookUp', amount: 'look' },
      fidget: { type: 'blend4', a: 'gaze', b: 'wag', c: 'lookUp', d: 'idle', x: 0.25, y: 'mood' },
      rewound: { type: 'timeSeek', input: 'fidget', to: 'seekTo', when: 'rewind' },
      layered: {
        type: 'mix',
        base: 'greeting',
        add: 'rewound',
        amount: 0.75,
        filter: { bones: ['root'], mode: 'stop' },
      },
      limp: { type: 'blend2', a: 'run', b: 'layered', amount: 0.6, filter: { branches: ['thigh.r'], mode: 'blend' } },
      tail: {
        type: wagNode,
        inputs: { body: 'limp' },
        parameters: { target: { parameter: 'mood' } },
        filter: { branches: ['tail'] },
      },
    },
  },
});

/** Sets the graph's parameters and sends it commands for one frame, from a stick, a button and the game's generator. */
export function driveEveryNode(
  state: GraphState,
  input: { readonly x: Fx; readonly z: Fx; readonly punch: boolean },
  { actions, random }: { readonly actions: Actions; readonly random: Random },
): void {
  const graph = everyNodeGraph;
  graph.set(state, 'x', input.x);
  graph.set(state, 'z', input.z);
  graph.set(state, 'moving', input.x !== 0 || input.z !== 0);
  if (input.punch && !actions.check('punch')) actions.enqueue('punch');
  const surprises = [
    () => graph.set(state, 'look', random.range(fx.from(-1.2), fx.from(1.2))),
    () => graph.set(state, 'mood', random.range(fx.ZERO, fx.ONE)),
    () => graph.set(state, 'pace', random.range(fx.from(-0.25), fx.from(2))),
    () => graph.set(state, 'seekTo', random.range(fx.ZERO, fx.from(30))),
    () => graph.set(state, random.pick(['rewind', 'wave', 'hush', 'hit'] as const), true),
    () => graph.set(state, random.pick(['wave', 'hit'] as const), true),
    () => graph.set(state, 'stance', random.pick(['calm', 'alert', 'spin'] as const)),
    () => graph.travel(state, random.pick(['attack/spin', 'move'])),
    () => graph.jump(state, 'hurt', fx.from(2)),
  ];
  // About one surprise in eight frames, so that fades are sometimes interrupted and sometimes finish.
  surprises[random.int(0, surprises.length * 8)]?.();
}
