import { compileGraph, deriveRig, type Graph, type Rig, type StateTransition } from 'tickback';
import { walk } from '../../rules/graph.ts';
import { NEWEST_RULES } from '../../rules/version.ts';

/** The actor sets these. */
const PARAMETERS = { velocityX: 0, velocityY: 0, velocityZ: 0, grounded: true, stunned: false };
type Parameters = typeof PARAMETERS;

const ATTACKS = ['jab', 'cross', 'kick', 'grab'];
const STUNNED = ['hitHigh', 'hitBody'];
const OTHERS = ['run', 'rise', 'fall', 'land', 'throwing', 'thrown', 'knockDown', 'getUp', 'ko'];
const WALKS = ['idle', 'walkForward', 'walkBack', 'walkLeft', 'walkRight'];
const FREE = ['stand', 'run', 'land'];

/** Where several hold, the last wins. The gap between the two speeds keeps a jog from flickering. */
const TRANSITIONS: StateTransition<Parameters>[] = [
  { from: [...ATTACKS, 'throwing', 'land', 'getUp'], to: 'stand', switch: 'atEnd', fade: 4 },
  { from: 'knockDown', to: 'getUp', switch: 'atEnd', when: { grounded: true }, fade: 5 },
  { from: STUNNED, to: 'stand', when: { stunned: false }, fade: 6 },
  { from: ['stand', 'land'], to: 'run', when: { velocityZ: { above: 0.046 } }, fade: 8 },
  { from: 'run', to: 'stand', when: { velocityZ: { below: 0.038 } }, fade: 8 },
  ...ATTACKS.map((action) => ({ from: FREE, to: action, action, fade: 2 })),
  { from: FREE, to: 'rise', when: { grounded: false }, fade: 3 },
  { from: 'rise', to: 'fall', when: { velocityY: { below: 0 } }, fade: 4 },
  { from: ['rise', 'fall'], to: 'land', when: { grounded: true }, fade: 3 },
];

/** Heroes and enemies share it, and their sockets decide which attacks they use. */
export function coopGraph(duelRig: Rig): Graph<Parameters> {
  const byName = (names: string[]): Record<string, string> => Object.fromEntries(names.map((name) => [name, name]));
  const moves = byName([...ATTACKS, ...STUNNED, ...OTHERS]);
  // An actor must define every attack that its rig's clips switch on.
  const rig = deriveRig(duelRig, { clips: { ...byName(WALKS), ...moves } });
  return compileGraph(rig, {
    parameters: PARAMETERS,
    root: {
      type: 'stateMachine',
      states: { stand: walk(NEWEST_RULES), ...moves },
      transitions: TRANSITIONS.map((transition) => ({ ...transition, interrupt: true })),
    },
  });
}
