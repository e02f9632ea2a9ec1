import type { ActorSwitches, AttackDefinition, ProjectileDefinition } from 'tickback';
import type { FighterModel } from './models/model.ts';
import type { RulesVersion } from './version.ts';

// The frame data. It is the same for every model: a model's clips are retimed to fit it.

export type Effect = 'whoosh' | 'swing' | 'cast' | 'dodge' | 'jump' | 'land' | 'fall';

/** Something that a fighter does, as one clip and one state of its graph. */
export interface Move extends ActorSwitches {
  /** In frames. A loop keeps the length that its model gives it. */
  readonly length: number | 'loop';
  /** A sound or puff of dust, and its frame. */
  readonly effect?: readonly [Effect, number];
}

export interface Attack extends AttackDefinition {
  readonly length: number;
  /** The frames on which it hits: from the first, up to but not including the second. */
  readonly active: readonly [number, number];
}

/** In metres a frame. */
export const SPEED = { walk: 0.0325, run: 0.075, air: 0.05, jump: 0.155 } as const;
export const GRAVITY = 0.008;

const HEAVY = { hitStop: 11, stun: 30, reaction: 'knockDown', blocked: { damage: 2, stun: 12 } } as const;

// biome-ignore format: a table
export const ATTACKS = {
  jab:       { length: 18, active: [5, 8],   hitboxes: ['jabFist'],      damage: 4,  hitStop: 6, stun: 14, knockback: [0, 0, 0.04], reaction: 'hitHigh' },
  cross:     { length: 27, active: [8, 12],  hitboxes: ['crossFist'],    damage: 6,  hitStop: 7, stun: 21, knockback: [0, 0, 0.05], reaction: 'hitHigh', blocked: { stun: 8, knockback: [0, 0, 0] } },
  kick:      { length: 32, active: [10, 14], hitboxes: ['kickFoot'],     damage: 9,  hitStop: 9, stun: 24, knockback: [0, 0, 0.09], reaction: 'hitBody' },
  crouchJab: { length: 18, active: [5, 8],   hitboxes: ['jabFist'],      damage: 3,  hitStop: 6, stun: 14, knockback: [0, 0, 0.05], reaction: 'hitBody' },
  airKick:   { length: 26, active: [6, 17],  hitboxes: ['airFoot'],      damage: 8,  hitStop: 8, stun: 22, knockback: [0, 0, 0.06], reaction: 'hitHigh', guard: 'standing' },
  sweep:     { length: 38, active: [11, 16], hitboxes: ['kickFoot'],     damage: 8,  hitStop: 9, stun: 30, knockback: [0, 0, 0.06], reaction: 'knockDown', guard: 'crouching', blocked: { stun: 10 } },
  uppercut:  { length: 40, active: [13, 18], hitboxes: ['uppercutFist'], damage: 17, knockback: [0, 0.09, 0.05], ...HEAVY },
  slash:     { length: 42, active: [15, 20], hitboxes: ['weapon'],       damage: 14, knockback: [0, 0, 0.13], guard: 'standing', ...HEAVY },
  swing:     { length: 46, active: [17, 23], hitboxes: ['weapon'],       damage: 13, knockback: [0, 0.04, 0.11], ...HEAVY },
} as const satisfies Record<string, Attack>;

export type AttackName = keyof typeof ATTACKS;

/** What the heavy button can be. The weapon decides. */
export const HEAVIES = ['uppercut', 'slash', 'swing'] as const;

/** The attacks that a move can be cut short with, once it has hit or been blocked. */
export const CANCELS: Readonly<Partial<Record<AttackName, readonly (AttackName | 'cast')[]>>> = {
  jab: ['cross', 'kick'],
  cross: ['kick', ...HEAVIES, 'cast'],
  kick: ['cast'],
  crouchJab: ['sweep'],
};

export const FIREBALL = {
  radius: 0.24,
  offset: [0, 1.1, 0.85],
  velocity: [0, 0, 0.12],
  life: 75,
  clashes: true,
  damage: 8,
  hitStop: 8,
  stun: 20,
  knockback: [0, 0, 0.1],
  reaction: 'hitBody',
  blocked: { damage: 2 },
} as const satisfies ProjectileDefinition;

/** It goes through a guard. The victim breaks free by pressing the same buttons early in the hold. */
const THROW = {
  hitboxes: ['jabFist', 'crossFist'],
  damage: 14,
  hitStop: 4,
  stun: 30,
  knockback: [0, 0, 0.12],
  reaction: 'knockDown',
  grab: { frames: 34, fade: 8, escape: { action: 'grab', frames: 14 }, broken: { stun: 16, reaction: 'hitBody' } },
} as const;

export function throwOf({ grip }: FighterModel): AttackDefinition {
  return { ...THROW, grab: { ...THROW.grab, ...grip } };
}

function attackMove([name, { length, active, damage }]: [string, Attack]): [string, Move] {
  const effect = damage !== undefined && damage > 10 ? 'swing' : 'whoosh';
  return [name, { length, attack: { [name]: active }, rooted: true, effect: [effect, active[0] - 3] }];
}

const DODGE: Move = { length: 24, rooted: true, invulnerable: [2, 13], effect: ['dodge', 1] };
const HELPLESS = { rooted: true, invulnerable: true } as const;

const FIRST_MOVES = {
  idle: { length: 'loop' },
  walkForward: { length: 'loop' },
  walkBack: { length: 'loop' },
  walkLeft: { length: 'loop' },
  walkRight: { length: 'loop' },
  run: { length: 'loop' },
  crouch: { length: 'loop' },
  guard: { length: 'loop', blocking: true },
  lowGuard: { length: 'loop', blocking: true },
  rise: { length: 16, effect: ['jump', 0] },
  fall: { length: 16 },
  land: { length: 12, effect: ['land', 0] },
  dash: { length: 20, rooted: true, effect: ['dodge', 1] },
  dodgeBack: DODGE,
  dodgeLeft: DODGE,
  dodgeRight: DODGE,
  ...(Object.fromEntries(Object.entries(ATTACKS).map(attackMove)) as Record<AttackName, Move>),
  cast: { length: 52, rooted: true, effect: ['cast', 17] },
  blocked: { length: 14, blocking: true },
  hitHigh: { length: 22 },
  hitBody: { length: 24 },
  hitLow: { length: 20 },
  knockDown: { length: 40, ...HELPLESS, effect: ['fall', 22] },
  getUp: { length: 28, ...HELPLESS },
  ko: { length: 60, ...HELPLESS, effect: ['fall', 33] },
  victory: { length: 60, ...HELPLESS },
} as const satisfies Record<string, Move>;

export const MOVES = {
  ...FIRST_MOVES,
  grab: { length: 34, attack: { grab: [8, 11] }, rooted: true, effect: ['whoosh', 5] },
  throwing: { length: 54, rooted: true, effect: ['swing', 29] },
  thrown: { length: THROW.grab.frames, rooted: true },
} as const satisfies Record<string, Move>;

export function movesOf(version: RulesVersion): MoveName[] {
  return Object.keys(version > 1 ? MOVES : FIRST_MOVES) as MoveName[];
}

export type MoveName = keyof typeof MOVES;
