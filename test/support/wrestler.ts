import {
  type ActorDefinition,
  type AttackDefinition,
  actorTracks,
  airMovement,
  compileGraph,
  defineActor,
  defineRig,
  exampleCharacter,
  type GrabDefinition,
  groundMovement,
  type Vitals,
} from 'tickback';
import { punch, skeleton, swing } from './actor-rig.ts';

// The stick figure, with a throw. Each attack is out 0.8 m ahead and 1.4 m up, from its frame 4 to its frame 8.

const ATTACKS = ['jab', 'launch', 'slam', 'grab'] as const;

const rig = defineRig({
  skeleton,
  clips: {
    idle: { length: 40, loop: true, tracks: [] },
    ...Object.fromEntries(
      ATTACKS.map((name) => [name, { tracks: [punch, ...actorTracks({ attack: { [name]: [4, 8] }, rooted: true })] }]),
    ),
    taunt: { length: 30, tracks: actorTracks({ counterable: [0, 20] }) },
    block: { length: 10, loop: true, tracks: actorTracks({ blocking: true, rooted: true }) },
    // The fist goes from straight ahead up over the head, and a little way behind.
    throwing: { length: 24, tracks: [swing('shoulder', [0, -1], [10, -4], [20, 5]), ...actorTracks({ rooted: true })] },
    thrown: { length: 24, tracks: [swing('hips', [0, 0], [20, 0.8])] },
    hit: { tracks: [swing('chest', [0, 0], [3, -0.1], [12, 0])] },
  },
});

const moves = [...ATTACKS, 'taunt'];
const reactions = ['hit', 'reel', 'blocked', 'wallBounce', 'groundBounce'];

export const wrestlerGraph = compileGraph(rig, {
  parameters: { block: false, stunned: false },
  root: {
    type: 'stateMachine',
    states: {
      ...Object.fromEntries(['idle', 'block', 'throwing', 'thrown', ...moves].map((name) => [name, name])),
      ...Object.fromEntries(reactions.map((name) => [name, 'hit'])),
    },
    transitions: [
      { from: [...moves, 'throwing'], to: 'idle', switch: 'atEnd' },
      { from: [...reactions, 'thrown'], to: 'idle', when: { stunned: false } },
      ...moves.map((name) => ({ from: 'idle', to: name, action: name })),
      { from: 'idle', to: 'block', when: { block: true } },
      { from: 'block', to: 'idle', when: { block: false } },
    ],
  },
});

type Changes = Partial<Record<(typeof ATTACKS)[number], Partial<AttackDefinition>>>;

export const GRAB: GrabDefinition = {
  frames: 20,
  bone: 'fist',
  victimBone: 'chest',
  escape: { action: 'grab', frames: 8 },
  broken: { stun: 6, knockback: [0, 0, 0.08], reaction: 'reel' },
};

export function defineWrestler(attacks: Changes = {}, changes: Partial<ActorDefinition<Vitals>> = {}) {
  const defaults: Changes = {
    jab: { damage: 10, stun: 30 },
    grab: { damage: 20, hitStop: 2, stun: 15, knockback: [0, 0.05, -0.1], grab: GRAB },
  };
  return defineActor({
    movement: [groundMovement({ graph: wrestlerGraph }), airMovement({ graph: wrestlerGraph })],
    capsule: { radius: 0.3, crouchHeight: 1.1 },
    character: exampleCharacter(),
    hurtboxes: {
      head: { bone: 'head', radius: 0.15 },
      body: { bone: 'root', offset: [0, 0.3, 0], endBone: 'chest', endOffset: [0, 0.1, 0], radius: 0.28 },
    },
    hitboxes: { hand: { bone: 'fist', radius: 0.1 } },
    attacks: Object.fromEntries(
      ATTACKS.map((name) => [name, { hitboxes: ['hand'], ...defaults[name], ...attacks[name] }]),
    ),
    ...changes,
  });
}
