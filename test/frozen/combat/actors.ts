import {
  airMovement,
  defineActor,
  defineIkStack,
  exampleCharacter,
  groundMovement,
  jiggleBones,
  lookAtIk,
  twoBoneIk,
} from 'tickback';
import { airGraph, groundGraph, skeleton } from './rig.ts';

export const ik = defineIkStack(skeleton, {
  punch: twoBoneIk({ root: 'shoulder', middle: 'elbow', tip: 'fist', enabled: false, fade: 2 }),
  look: lookAtIk({ bone: 'head', limit: 1, lazy: true }),
  tail: jiggleBones({ root: 'tail', tip: 'tailTip', tipOffset: [0, 0, -0.2] }),
});

export const character = exampleCharacter({
  health: 40,
  stamina: 60,
  poise: 4,
  regeneration: { health: 0.01, stamina: 0.5, poise: 0.05 },
  regenerationDelay: 20,
  items: { potion: { health: 5, stamina: 10 } },
});

const movement = [groundMovement({ graph: groundGraph }), airMovement({ graph: airGraph })];

const attacks = {
  jab: { hitboxes: ['hand'], damage: 3, hitStop: 3, stun: 8, knockback: [0, 0, 0.06] },
  uppercut: {
    hitboxes: ['hand'],
    damage: 9,
    hitStop: 6,
    stun: 16,
    knockback: [0.01, 0.1, 0.05],
    blocked: { damage: 1, stun: 3, reaction: 'block' },
  },
  sweep: { hitboxes: ['leg'], damage: 5, stun: 11, guard: 'crouching', reaction: 'flinch' },
  chop: { hitboxes: ['hand', 'leg'], damage: 6, hitStop: 2, guard: 'standing', reaction: 'reel' },
  grab: { hitboxes: ['hand'], damage: 4.5, knockback: [0, 0, -0.04], guard: 'none' },
} as const;

const hitboxes = {
  hand: { bone: 'fist', radius: 0.1 },
  leg: { bone: 'shin.r', endBone: 'foot.r', endOffset: [0, 0, 0.15], radius: 0.15 },
} as const;

export const fighter = defineActor({
  movement,
  capsule: { radius: 0.3, crouchHeight: 1.1 },
  ik,
  character,
  hurtboxes: {
    body: { bone: 'hips', endBone: 'head', radius: 0.25 },
    head: { bone: 'head', offset: [0, 0.05, 0.05], radius: 0.15 },
    legs: { bone: 'root', offset: [0, 0.4, 0], radius: 0.3 },
  },
  hitboxes,
  attacks,
  wardrobe: {
    sword: {
      slot: 'hand',
      bone: 'fist',
      position: [0, -0.05, 0],
      rotation: [0.2, 0, 0, 1],
      hitboxes: { hand: { radius: 0.05, endOffset: [0, -0.7, 0] } },
    },
    spikes: { slot: 'hand', hitboxes: { leg: { bone: 'foot.r', radius: 0.3 } } },
    cape: { slot: 'back', meshes: ['Cape'], hides: ['Pack'] },
  },
});

/** It has no hurtboxes, so it is hit on its capsule. */
export const brute = defineActor({
  movement,
  character,
  hitboxes,
  attacks,
  mass: 3,
  blockAngle: 0.6,
  reactionFade: 5,
  reach: { hitboxes: 2.5, hurtboxes: 2 },
});
