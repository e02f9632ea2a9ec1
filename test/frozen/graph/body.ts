import { type Actions, compileGraph, defineGraphNode, type Fx, fx, type GraphState, type Random } from 'tickback';
import { rig } from './rig.ts';

/** Adds a clip of its own to its input, by a weight that follows `target` a little each frame. */
const wagNode = defineGraphNode({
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
export const body = compileGraph(rig, {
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
export function driveBody(
  state: GraphState,
  input: { readonly x: Fx; readonly z: Fx; readonly punch: boolean },
  { actions, random }: { readonly actions: Actions; readonly random: Random },
): void {
  const graph = body;
  graph.set(state, 'x', input.x);
  graph.set(state, 'z', input.z);
  graph.set(state, 'moving', input.x !== 0 || input.z !== 0);
  if (input.punch && !actions.check('punch')) actions.enqueue('punch');
  const surprises = [
    () => graph.set(state, 'look', random.range(fx.from(-1.2), fx.from(1.2))),
    () => graph.set(state, 'mood', random.range(fx.ZERO, fx.ONE)),
    () => graph.set(state, 'pace', random.range(fx.ZERO, fx.from(2))),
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
