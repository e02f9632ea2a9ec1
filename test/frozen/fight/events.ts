import { defineEvent, type Fx, type Vec3 } from 'tickback';
import type { Effect } from './moves.ts';

/** An attack or a fireball met a fighter. `attacker` and `target` are slots. */
export const HitLanded = defineEvent<{
  attacker: number;
  target: number;
  attack: string;
  point: Vec3;
  damage: Fx;
  result: 'blocked' | 'hit' | 'knockDown' | 'ko';
  /** How many hits the combo has, this one included. */
  combo: number;
}>('hitLanded');

/** A fighter did something that makes a sound or raises dust. `position` is at its feet. */
export const FighterActed = defineEvent<{ player: number; effect: Effect; position: Vec3 }>('fighterActed');

/** What a ring announcer would call out. */
export const Announced = defineEvent<{ call: 'round' | 'fight' | 'ko' | 'time' | 'match' }>('announced');

/** A player changed a choice, confirmed it or took it back. */
export const MenuUsed = defineEvent<{ player: number; action: 'change' | 'confirm' | 'cancel' }>('menuUsed');
