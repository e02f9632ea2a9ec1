import { compileGraph, type Graph, type GraphNode, type Rig, type StateTransition } from 'tickback';
import { type AttackName, CANCELS, HEAVIES, movesOf, SPEED } from './moves.ts';
import type { RulesVersion } from './version.ts';

/** The controls set `block`, a new round sets `heavy`, and the actor sets the rest. */
const PARAMETERS = {
  block: false,
  heavy: HEAVIES,
  moveX: 0,
  moveY: 0,
  moveZ: 0,
  velocityX: 0,
  velocityY: 0,
  velocityZ: 0,
  grounded: true,
  stunned: false,
  connected: false,
};

type Parameters = typeof PARAMETERS;
type Transition = StateTransition<Parameters>;
export type FighterGraph = Graph<Parameters>;

/** Driven by the real velocity, so that the feet keep pace as a walk starts and stops. */
export const walk = (version: RulesVersion): GraphNode<Pick<Parameters, 'velocityX' | 'velocityZ'>> => ({
  type: 'blendSpace2D',
  x: 'velocityX',
  y: 'velocityZ',
  points: [
    { at: [0, 0], node: 'idle', ...(version > 1 && { inPhase: false }) },
    { at: [0, SPEED.walk], node: 'walkForward' },
    { at: [0, -SPEED.walk], node: 'walkBack' },
    { at: [SPEED.walk, 0], node: 'walkLeft' },
    { at: [-SPEED.walk, 0], node: 'walkRight' },
  ],
});

/** The states from which a fighter can do anything. */
const FREE = ['stand', 'run', 'land', 'crouch', 'guard', 'lowGuard'];
const AIRBORNE = ['rise', 'fall'];
const STUNNED = ['blocked', 'hitHigh', 'hitBody', 'hitLow'];
const ENDS_STANDING = [
  'jab',
  'cross',
  'kick',
  ...HEAVIES,
  'cast',
  'dash',
  'dodgeBack',
  'dodgeLeft',
  'dodgeRight',
  'land',
  'getUp',
];

const UP = { above: -0.5 };
const DOWN = { below: -0.5 };
const FORWARD = { above: 0.5 };

/** What the player does for each attack. */
const COMMANDS: Record<Exclude<AttackName, 'airKick'> | 'cast', Pick<Transition, 'action'> & { when?: object }> = {
  jab: { action: 'light', when: { moveY: UP } },
  cross: { action: 'light' },
  kick: { action: 'kick', when: { moveY: UP } },
  crouchJab: { action: 'light', when: { moveY: DOWN } },
  sweep: { action: 'kick', when: { moveY: DOWN } },
  uppercut: { action: 'heavy', when: { heavy: 'uppercut' } },
  slash: { action: 'heavy', when: { heavy: 'slash' } },
  swing: { action: 'heavy', when: { heavy: 'swing' } },
  cast: { action: 'fireball' },
};

function stance(to: string, when: Transition['when']): Transition {
  return { from: FREE.filter((state) => state !== to), to, when, fade: 5 };
}

const STANCES: Transition[] = [
  { from: ['crouch', 'guard', 'lowGuard'], to: 'stand', when: { block: false, moveY: UP, stunned: false }, fade: 6 },
  { from: 'run', to: 'stand', when: { moveZ: { below: 0.5 } }, fade: 8 },
  { from: ['stand', 'land'], to: 'run', action: 'run', when: { moveZ: FORWARD }, fade: 6 },
  { from: 'dash', to: 'run', window: [12, 20], when: { moveZ: FORWARD }, fade: 6 },
  stance('crouch', { block: false, moveY: DOWN, stunned: false }),
  stance('guard', { block: true, moveY: UP, stunned: false }),
  stance('lowGuard', { block: true, moveY: DOWN }),
];

const RECOVERIES: Transition[] = [
  { from: ENDS_STANDING, to: 'stand', switch: 'atEnd', fade: 3 },
  { from: ['crouchJab', 'sweep'], to: 'crouch', switch: 'atEnd', fade: 3 },
  { from: 'knockDown', to: 'getUp', switch: 'atEnd', when: { grounded: true }, fade: 5 },
  { from: STUNNED, to: 'stand', when: { stunned: false }, fade: 6 },
  // A held guard comes up on the first free frame, with no gap to be hit in.
  { from: 'getUp', to: 'guard', switch: 'atEnd', when: { block: true }, fade: 3 },
  { from: STUNNED, to: 'guard', when: { stunned: false, block: true, moveY: UP }, fade: 4 },
  { from: STUNNED, to: 'lowGuard', when: { stunned: false, block: true, moveY: DOWN }, fade: 4 },
];

const DODGES: Transition[] = [
  { from: FREE, to: 'dodgeBack', action: 'dodge', fade: 2 },
  { from: FREE, to: 'dash', action: 'dodge', when: { moveZ: FORWARD }, fade: 2 },
  { from: FREE, to: 'dodgeLeft', action: 'dodge', when: { moveX: { above: 0.5 } }, fade: 2 },
  { from: FREE, to: 'dodgeRight', action: 'dodge', when: { moveX: { below: -0.5 } }, fade: 2 },
];

const OPENERS: Transition[] = Object.entries(COMMANDS)
  .filter(([to]) => to !== 'cross')
  .map(([to, command]) => ({ from: FREE, to, ...command, fade: 2 }));

const COMBOS: Transition[] = Object.entries(CANCELS).flatMap(([from, followUps]) =>
  Object.entries(COMMANDS)
    .filter(([to]) => followUps.some((name) => name === to))
    .map(([to, { action, when }]) => ({ from, to, action, when: { ...when, connected: true }, fade: 3 })),
);

const JUMPS: Transition[] = [
  { from: FREE, to: 'rise', when: { grounded: false }, fade: 3 },
  { from: 'rise', to: 'fall', when: { velocityY: { below: 0 } }, fade: 4 },
  { from: 'airKick', to: 'fall', switch: 'atEnd', fade: 4 },
  ...['light', 'heavy', 'kick'].map((action) => ({ from: AIRBORNE, to: 'airKick', action, fade: 2 })),
  { from: [...AIRBORNE, 'airKick'], to: 'land', when: { grounded: true }, fade: 3 },
];

/** They come after the others, since a grab's buttons are also a guard's and a jab's. */
const THROWS: Transition[] = [
  { from: ['grab', 'throwing'], to: 'stand', switch: 'atEnd', fade: 3 },
  { from: FREE, to: 'grab', action: 'grab', fade: 2 },
];

/** Players change stance faster than it fades, and an inertial fade takes any number of interruptions. */
function inertial(transition: Transition): Transition {
  return { ...transition, inertial: true };
}

/** Where several transitions hold, the last in this list wins. None waits for a fade, so the controls never lag. */
function transitions(version: RulesVersion): Transition[] {
  const stances = version > 1 ? STANCES.map(inertial) : STANCES;
  return [...RECOVERIES, ...stances, ...DODGES, ...OPENERS, ...COMBOS, ...(version > 1 ? THROWS : []), ...JUMPS];
}

/** One state for each move. Hits, and the end of a round, jump straight to their states. */
export function fighterGraph(rig: Rig, version: RulesVersion): FighterGraph {
  const moves = movesOf(version).filter((name) => name !== 'idle' && !name.startsWith('walk'));
  return compileGraph(rig, {
    parameters: PARAMETERS,
    root: {
      type: 'stateMachine',
      states: { stand: walk(version), ...Object.fromEntries(moves.map((name) => [name, name])) },
      transitions: transitions(version).map((transition) => ({ ...transition, interrupt: true })),
    },
  });
}
