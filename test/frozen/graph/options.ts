import { type Actions, compileGraph, defineGraphNode, fx, type GraphState, type Random } from 'tickback';
import { rig } from './rig.ts';

/** Takes turns between its input and a child of its own, and has every function that a node type can. */
const relay = defineGraphNode({
  name: 'relay@1',
  inputs: ['first'],
  children: { second: 'turn' },
  parameters: { swapped: false, laps: { integer: 0 }, hurry: 1.25 },
  readOnly: ['swapped', 'laps'],
  process(node) {
    const shown = node.get('swapped') ? 'second' : 'first';
    const delta = fx.mul(node.delta, node.get('hurry'));
    const ends = !node.testOnly && node.time(shown, delta).remaining <= 0;
    node.blend(shown, fx.ONE, { delta, motion: fx.HALF, filter: node.isFiltered('head') ? 'ignore' : 'stop' });
    node.blendClip('hurt', fx.from(0.25), node.time(shown).position, { delta, filter: 'pass' });
    if (!ends && !node.actions.check('punch', true)) return;
    node.set('swapped', shown === 'first');
    node.set('laps', node.get('laps') + (node.random?.int(1, 3) ?? 0));
    node.restart(shown === 'first' ? 'second' : 'first');
  },
  seek: (node, time) => node.seek(node.get('swapped') ? 'second' : 'first', time),
  time: (node) => node.time(node.get('swapped') ? 'second' : 'first'),
});

const STATES = ['rest', 'stroll', 'strafe', 'relay', 'chain', 'pick', 'late', 'shot'] as const;

/** The options, commands and kinds of parameter that the other graph leaves out. */
export const options = compileGraph(rig, {
  parameters: { x: 0, y: 0, gear: { integer: 0 }, side: ['left', 'right'], go: 'trigger', hold: false },
  root: {
    type: 'blendTree',
    output: 'extra',
    nodes: {
      main: {
        type: 'stateMachine',
        start: 'stroll',
        overlap: 2,
        fadeRootMotion: true,
        states: {
          rest: { type: 'clip', clip: 'wave', loop: true, speed: 1.5, position: [0, 0] },
          stroll: {
            type: 'blendSpace1D',
            x: 'x',
            inPhase: false,
            position: [1, 0],
            points: [
              { at: -0.5, node: 'left' },
              { at: 0.1, node: 'walk' },
              { at: 0.8, node: 'run' },
            ],
          },
          strafe: {
            type: 'blendSpace2D',
            x: 'x',
            y: 'y',
            position: [2, 1],
            triangles: [
              [0, 1, 2],
              [1, 2, 3],
            ],
            points: [
              { at: [-0.6, -0.5], node: 'left' },
              { at: [0.7, -0.4], node: 'right' },
              { at: [0, 0.3], node: 'turn' },
              { at: [0.8, 0.9], node: { type: 'timeScale', input: 'run', scale: 1.5 } },
            ],
          },
          relay: {
            type: relay,
            inputs: { first: 'punch' },
            parameters: { hurry: 1.5 },
            filter: { branches: ['spine'], tracks: ['lamp:glow'] },
            position: [1, 3],
          },
          chain: {
            type: 'stateMachine',
            states: { one: 'lookUp', two: 'blink', three: 'hurt', four: 'wag' },
            transitions: [
              { from: 'one', to: 'two', advance: 'auto' },
              { from: 'two', to: 'three', switch: 'atEnd', fade: 2 },
              { from: 'three', to: 'four', switch: 'atEnd' },
            ],
          },
          pick: {
            type: 'transition',
            select: 'gear',
            fade: 7,
            curve: 0.5,
            overlap: 3,
            fadeRootMotion: true,
            autoAdvance: ['b'],
            inputs: { a: 'walk', b: 'turn', c: 'hurt', d: 'run' },
          },
          late: {
            type: 'timeSeek',
            to: 6.5,
            input: { type: 'blend2', a: 'turn', b: 'hurt', amount: 'y', filter: { bones: ['head'], mode: 'ignore' } },
          },
          shot: {
            type: 'oneShot',
            base: 'walk',
            shot: 'turn',
            start: 'hold',
            fadeIn: 3,
            fadeOut: 5,
            curve: [0, 0.1, 0.7, 1],
          },
        },
        transitions: [
          { from: ['chain', 'late'], to: 'rest', switch: 'atEnd', fade: 3 },
          { from: 'rest', to: 'stroll', switch: 'atEnd', fade: 5, curve: 2 },
          { from: 'shot', to: 'rest', switch: 'atEnd', breakLoop: false },
          { from: 'stroll', to: 'strafe', when: { y: { above: 0.3 }, side: 'left' }, switch: 'sync', fade: 8 },
          { from: 'strafe', to: 'stroll', when: { y: { below: -0.6 } }, reset: false, fade: 8, interrupt: true },
          { from: 'stroll', to: 'pick', when: { x: { atLeast: 0.25, atMost: 0.5 }, gear: 1 }, fade: 4 },
          { from: ['pick', 'relay'], to: 'late', when: { go: true }, fade: 9, priority: 0.5 },
          {
            from: 'rest',
            to: 'chain',
            when: ({ actions, position }) => position > fx.from(4) && actions.check('punch', true),
          },
          { from: 'stroll', to: 'relay', advance: 'travel', fade: 2, priority: 9 },
          { from: 'strafe', to: 'relay', advance: 'travel', fade: 3 },
          { from: 'relay', to: 'shot', advance: 'travel', switch: 'atEnd', fade: 3 },
          { from: 'rest', to: 'pick', advance: 'disabled' },
        ],
      },
      extra: {
        type: 'oneShot',
        base: 'main',
        shot: 'punch',
        additive: true,
        fadeRootMotion: true,
        fadeOut: 4,
        autoRestart: { delay: 45 },
      },
    },
  },
});

export function driveOptions(state: GraphState, { actions, random }: { actions: Actions; random: Random }): void {
  const graph = options;
  const surprises = [
    () => graph.set(state, 'x', random.range(fx.from(-1), fx.ONE)),
    () => graph.set(state, 'y', random.range(fx.from(-1), fx.ONE)),
    () => graph.set(state, 'gear', random.int(0, 3)),
    () => graph.set(state, 'gear', random.int(0, 3)),
    () => graph.set(state, 'side', random.pick(['left', 'right'] as const)),
    () => graph.set(state, 'hold', random.chance(fx.HALF)),
    () => graph.set(state, 'go', random.chance(fx.HALF)),
    () => graph.set(state, 'main/relay/hurry', random.range(fx.HALF, fx.from(2))),
    () => actions.enqueue('punch', 8),
    () => graph.travel(state, random.pick(STATES)),
    () => graph.jump(state, random.pick(STATES), fx.from(random.int(0, 12))),
    () => graph.next(state, 'main', { actions, random }),
    () => graph.start(state, random.pick(['extra', 'extra', 'main/chain', 'main/shot'])),
    () => graph.stop(state, random.pick(['extra', 'main/chain', 'main/shot']), random.chance(fx.HALF)),
    () => graph.seek(state, random.range(fx.ZERO, fx.from(20)), random.pick([undefined, 'main'])),
    () => graph.pause(state, random.chance(fx.from(0.3))),
    () => random.chance(fx.from(0.2)) && graph.reset(state),
  ];
  if (graph.isPaused(state) && random.chance(fx.from(0.2))) graph.pause(state, false);
  surprises[random.int(0, surprises.length * 3)]?.();
}

/** Machines, transitions and one-shots inside each other, and commands that reach through them. */
export const nested = compileGraph(rig, {
  parameters: { go: 'trigger', lean: 0, gear: ['low', 'high'] },
  root: {
    type: 'stateMachine',
    states: {
      inner: {
        type: 'stateMachine',
        states: { one: 'walk', two: 'left', three: { type: 'mix', base: 'turn', add: 'swell', amount: 0.6 } },
        transitions: [
          { from: 'one', to: 'two', when: ({ parameters }) => parameters.go },
          { from: 'two', to: 'three', when: { go: true } },
          { from: 'three', to: 'one', switch: 'atEnd', fade: 3 },
        ],
      },
      gears: { type: 'transition', select: 'gear', fade: 4, inputs: { low: 'walk', high: 'run' } },
      tilt: {
        type: 'blend3',
        minus: 'hurt',
        base: 'wave',
        plus: { type: 'timeScale', input: 'turn', scale: 0.8 },
        amount: 'lean',
      },
      stunt: {
        type: 'oneShot',
        base: 'idle',
        start: 'go',
        shot: {
          type: 'stateMachine',
          states: { wind: 'swell', twirl: 'turn' },
          transitions: [{ from: 'wind', to: 'twirl', switch: 'atEnd' }],
        },
      },
    },
    transitions: [
      { from: ['tilt', 'stunt'], to: 'inner', switch: 'atEnd', fade: 4 },
      { from: 'inner', to: 'gears', advance: 'travel', fade: 5 },
      { from: 'gears', to: 'inner', advance: 'travel', fade: 5 },
    ],
  },
});

const PLACES = ['inner', 'inner/two', 'inner/three', 'gears/low', 'gears/high', 'tilt', 'stunt'];

export function driveNested(state: GraphState, random: Random): void {
  const surprises = [
    () => nested.set(state, 'go', true),
    () => nested.set(state, 'go', true),
    () => nested.set(state, 'lean', random.range(fx.from(-1), fx.ONE)),
    () => nested.travel(state, random.pick(PLACES)),
    () => nested.jump(state, random.pick(PLACES), fx.from(3)),
    () => nested.start(state, 'inner'),
    () => random.chance(fx.from(0.3)) && nested.stop(state, 'inner'),
  ];
  surprises[random.int(0, surprises.length * 6)]?.();
}

/** A time scale that goes below zero, over a loop alone. */
export const shuttle = compileGraph(rig, {
  parameters: { pace: 1 },
  root: { type: 'timeScale', input: 'walk', scale: 'pace' },
});
