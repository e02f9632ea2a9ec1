import { defineEvent, type Vec3 } from 'tickback';
import type { Pickup } from './state.ts';

/** A hero's spark flew, as far as `to`. */
export const Fired = defineEvent<{ actor: number; frame: number; to: Vec3 }>('fired');

export const Struck = defineEvent<{ target: number; point: Vec3; result: 'hit' | 'knockDown' }>('struck');

export const PickedUp = defineEvent<{ actor: number; kind: Pickup['kind']; position: Vec3 }>('pickedUp');

export const PhaseBegan = defineEvent<{ phase: 'rest' | 'wave' | 'lost' }>('phaseBegan');
