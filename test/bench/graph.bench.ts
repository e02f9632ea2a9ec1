import { compileGraph, createPose, createValues, fx, type GraphStep, type StateTransition } from 'tickback';
import { everyNodeGraph, everyTrackRig } from '../support/every-node.ts';
import { canMeasureMemory, type Figures, garbageBytes, race } from './measure.ts';

const ATTACKS = Array.from({ length: 23 }, (_, i) => `attack${i}`);

/** A fighter's machine of 25 states that walks, attacks every second and is hit in some of its attacks. */
function fighter() {
  const graph = compileGraph(everyTrackRig, {
    parameters: { speed: 0.7, hit: 'trigger' },
    root: {
      type: 'stateMachine',
      states: {
        move: { type: 'blendSpace1D', x: 'speed', points: ['idle', 'walk', 'run'].map((node, at) => ({ at, node })) },
        hurt: 'hurt',
        ...Object.fromEntries(ATTACKS.map((name) => [name, 'punch'])),
      },
      transitions: [
        { from: '*', to: 'move', switch: 'atEnd', fade: 4 },
        ...ATTACKS.slice(0, 12).map((to): StateTransition<unknown> => ({ from: 'move', to, action: to, fade: 3 })),
        { from: '*', to: 'hurt', when: { hit: true }, interrupt: true, fade: 2 },
      ],
    },
  });
  let state = graph.create();
  let frame = 0;
  const context = { actions: { check: (name: string) => frame % 60 === 0 && name === ATTACKS[5] } };
  const out: GraphStep = { travel: { x: fx.ZERO, y: fx.ZERO, z: fx.ZERO }, turn: fx.ZERO, events: [] };
  const hit = graph.slot('hit');
  const values = createValues(everyTrackRig);
  return {
    size: state.length,
    advance() {
      state = state.slice();
      if (++frame % 181 === 0) state[hit] = 1;
      graph.advance(state, fx.ONE, context, out);
    },
    values: () => graph.values(state, values, true),
  };
}

/** A pose of the graph of every node, in the middle of two cross-fades and a one-shot. */
function busyPose() {
  const graph = everyNodeGraph;
  const state = graph.create();
  for (const name of ['x', 'z', 'mood', 'look'] as const) graph.set(state, name, fx.from(0.3));
  graph.start(state, 'greeting');
  for (const to of ['move', 'hurt']) {
    graph.jump(state, to, fx.from(7));
    graph.advance(state, fx.from(1.3));
  }
  const pose = createPose(everyTrackRig.skeleton);
  return () => graph.pose(state, pose);
}

export default async function (): Promise<Figures> {
  const { size, advance, values } = fighter();
  const times = race({ advance, values }, 900);
  return {
    'graph.advanceMicroseconds': { value: times.advance, unit: 'µs' },
    'graph.valuesMicroseconds': { value: times.values, unit: 'µs' },
    'graph.stateNumbers': { value: size, unit: 'numbers' },
    ...(canMeasureMemory && { 'graph.poseBytesAllocated': { value: garbageBytes(busyPose()), unit: 'bytes' } }),
  };
}
