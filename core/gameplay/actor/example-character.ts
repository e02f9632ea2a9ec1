import { type Fx, max, moveToward, type Real, ZERO } from '../../base/math/scalar.ts';
import * as vec3 from '../../base/math/vec3.ts';
import { setOwn } from '../../base/state/plain.ts';
import { requireFields, requireInteger, requireReal } from '../../base/support/checks.ts';
import { show, suggest } from '../../base/support/errors.ts';
import type { Character } from './character.ts';

/** An amount for each of the example character's gauges, in ordinary numbers. */
export interface VitalAmounts {
  readonly health?: Real;
  readonly stamina?: Real;
  readonly poise?: Real;
}

/** The full gauges default to 100 health, 100 stamina and no poise. */
export interface ExampleCharacterOptions extends VitalAmounts {
  /** What comes back in each frame. Default: no health, 0.5 stamina and 0.25 poise. */
  readonly regeneration?: VitalAmounts;
  /** The frames after damage or spending in which nothing comes back. Default 60. */
  readonly regenerationDelay?: number;
  /** What each kind of item restores. */
  readonly items?: Readonly<Record<string, VitalAmounts>>;
}

/** The state of the example character. */
export interface Vitals {
  health: Fx;
  stamina: Fx;
  /** While some is left after a hit's damage, the hit neither stuns nor knocks back. It refills when it breaks. */
  poise: Fx;
  /** The frames until regeneration starts. */
  rest: number;
  /** How many it holds of each item. */
  items: Record<string, number>;
}

/** A character with health, stamina, poise and items. */
export interface ExampleCharacter extends Character<Vitals> {
  /** The full gauges. */
  readonly full: Readonly<Gauges>;
  damage(vitals: Vitals, amount: Fx): void;
  /** Heals up to full health. It also revives. */
  heal(vitals: Vitals, amount: Fx): void;
  /** Takes stamina if there is enough, and says whether there was. */
  spend(vitals: Vitals, amount: Fx): boolean;
  give(vitals: Vitals, item: string, count?: number): void;
  /** Uses up one item if it holds any, and says whether it did. */
  use(vitals: Vitals, item: string): boolean;
}

/** The example character's gauges, in fixed point. */
export type Gauges = Record<keyof VitalAmounts, Fx>;
const GAUGES = ['health', 'stamina', 'poise'];
const MAX_ITEMS = 1_000_000;

function gauges(what: string, amounts: VitalAmounts): Gauges {
  requireFields(what, amounts, GAUGES);
  const { health = 0, stamina = 0, poise = 0 } = amounts;
  return {
    health: requireReal(`the health of ${what}`, health, 0),
    stamina: requireReal(`the stamina of ${what}`, stamina, 0),
    poise: requireReal(`the poise of ${what}`, poise, 0),
  };
}

/** The example character. Copy it as a start for your own. */
export function exampleCharacter(options: ExampleCharacterOptions = {}): ExampleCharacter {
  requireFields('exampleCharacter', options, [...GAUGES, 'regeneration', 'regenerationDelay', 'items']);
  const { health = 100, stamina = 100, poise } = options;
  const full = gauges('the character', { health, stamina, poise });
  const regeneration = gauges('its regeneration', { stamina: 0.5, poise: 0.25, ...options.regeneration });
  const delay = requireInteger('the regeneration delay', options.regenerationDelay ?? 60, 0, 0x7fffffff);
  const items = new Map(Object.entries(options.items ?? {}).map(([name, item]) => [name, gauges(show(name), item)]));

  function restore(vitals: Vitals, amounts: Gauges): void {
    vitals.health = moveToward(vitals.health, full.health, amounts.health);
    vitals.stamina = moveToward(vitals.stamina, full.stamina, amounts.stamina);
    vitals.poise = moveToward(vitals.poise, full.poise, amounts.poise);
  }
  function damage(vitals: Vitals, amount: Fx): void {
    vitals.health = moveToward(vitals.health, ZERO, max(amount, ZERO));
    vitals.rest = delay;
  }
  function itemNamed(name: string): Gauges {
    const item = items.get(name);
    if (!item) throw new Error(`the character has no item ${show(name)}${suggest(name, items.keys())}`);
    return item;
  }
  const countOf = (vitals: Vitals, item: string): number =>
    Object.hasOwn(vitals.items, item) ? vitals.items[item] : 0;

  return {
    settings: [full, regeneration, delay, [...items]],
    full,
    create: () => ({ health: full.health, stamina: full.stamina, poise: full.poise, rest: 0, items: {} }),
    isDefeated: (vitals) => vitals.health <= 0,
    update(vitals) {
      if (vitals.rest > 0) vitals.rest--;
      else if (vitals.health > 0) restore(vitals, regeneration);
    },
    takeHit(vitals, hit) {
      damage(vitals, hit.damage);
      if (hit.blocked) return;
      vitals.poise = moveToward(vitals.poise, ZERO, hit.damage);
      if (vitals.poise === 0 || vitals.health === 0) vitals.poise = full.poise;
      else Object.assign(hit, { stun: 0, reaction: '', knockback: vec3.zero() });
    },
    damage,
    heal(vitals, amount) {
      vitals.health = moveToward(vitals.health, full.health, max(amount, ZERO));
    },
    spend(vitals, amount) {
      if (vitals.stamina < amount) return false;
      vitals.stamina = moveToward(vitals.stamina, ZERO, max(amount, ZERO));
      vitals.rest = delay;
      return true;
    },
    give(vitals, item, count = 1) {
      itemNamed(item);
      setOwn(vitals.items, item, countOf(vitals, item) + requireInteger('the number of items', count, 1, MAX_ITEMS));
    },
    use(vitals, item) {
      const amounts = itemNamed(item);
      if (countOf(vitals, item) === 0) return false;
      setOwn(vitals.items, item, countOf(vitals, item) - 1);
      restore(vitals, amounts);
      return true;
    },
  };
}
