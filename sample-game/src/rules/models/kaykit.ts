import { arm, type FighterModel, leg, type MoveClip, weapon } from './model.ts';

const LEFT_LEG = ['upperleg.l', 'lowerleg.l', 'foot.l', 'toes.l'];
const RIGHT_LEG = ['upperleg.r', 'lowerleg.r', 'foot.r', 'toes.r'];
/** The pack has no crouch, but sitting down passes through one. */
const SQUAT = { from: 'Sit_Floor_Down', frame: 16, bones: ['hips', ...LEFT_LEG, ...RIGHT_LEG] };
const HUNCH = { ...SQUAT, bones: [...SQUAT.bones, 'spine', 'chest'] };
const SLIDE = { ...SQUAT, frame: 28 };
const JAB: MoveClip = { from: 'Unarmed_Melee_Attack_Punch_A', start: 16, end: 70, travel: [0, 0.1] };
const KICK: MoveClip = { from: 'Unarmed_Melee_Attack_Kick', start: 4 };

/** Any character of KayKit's Adventurers pack. Its limbs are short, so its attacks step in. */
const ADVENTURER: FighterModel = {
  name: 'KayKit adventurer',
  clips: {
    idle: 'Unarmed_Idle',
    walkForward: { from: 'Walking_A', length: 28 },
    walkBack: { from: 'Walking_Backwards', length: 28 },
    walkLeft: { from: 'Running_Strafe_Left', length: 48 },
    walkRight: { from: 'Running_Strafe_Right', length: 48 },
    run: { from: 'Running_A', length: 34 },
    crouch: { from: 'Unarmed_Idle', hold: HUNCH },
    guard: 'Blocking',
    lowGuard: { from: 'Blocking', hold: HUNCH },
    rise: { from: 'Jump_Start', start: 19 },
    fall: { from: 'Jump_Idle', end: 16 },
    land: { from: 'Jump_Land', start: 5, end: 34 },
    dash: { from: 'Dodge_Forward', travel: [0, 1.3] },
    dodgeBack: { from: 'Dodge_Backward', travel: [0, -1.3] },
    dodgeLeft: { from: 'Dodge_Left', travel: [1.3, 0] },
    dodgeRight: { from: 'Dodge_Right', travel: [-1.3, 0] },
    jab: JAB,
    cross: { from: 'Block_Attack', start: 10, travel: [0, 0.25] },
    kick: { ...KICK, travel: [0, 0.9] },
    crouchJab: { ...JAB, travel: [0, 0.35], hold: SQUAT },
    airKick: { ...KICK, start: 13, end: 42 },
    sweep: { ...KICK, travel: [0, 0.9], hold: SLIDE },
    uppercut: { from: 'Unarmed_Melee_Attack_Punch_B', start: 4, end: 72, travel: [0, 0.8] },
    slash: { from: '1H_Melee_Attack_Slice_Diagonal', travel: [0, 0.2] },
    swing: { from: '2H_Melee_Attack_Slice' },
    cast: { from: 'Dualwield_Melee_Attack_Stab', end: 80 },
    grab: { from: 'Block_Attack', start: 4, travel: [0, 0.4] },
    throwing: { from: 'PickUp', start: 20 },
    thrown: { from: 'Death_A', start: 18 },
    blocked: { from: 'Block_Hit', end: 40 },
    hitHigh: { from: 'Hit_B', start: 5, end: 40 },
    hitBody: { from: 'Hit_A', start: 4, end: 30 },
    hitLow: { from: 'Hit_B', start: 5, end: 40, hold: SQUAT },
    knockDown: { from: 'Death_A', start: 9 },
    getUp: { from: 'Lie_StandUp', start: 40, end: 130 },
    ko: { from: 'Death_A', start: 9 },
    victory: { from: 'Cheer', end: 60 },
  },
  root: 'root',
  head: 'head',
  legs: [leg('l'), leg('r')],
  arms: { jab: arm('r'), cross: arm('l') },
  chin: [-0.05, 0.35],
  // The cape has no bones, so the head bobs.
  // By a foot, or the two large heads would be in one place.
  grip: { bone: 'handslot.r', victimBone: 'foot.l' },
  jiggle: { root: 'head', tipOffset: [0, 0.9, 0], stiffness: 0.15, damping: 0.25, maxAngle: 0.28 },
  radius: 0.66,
  height: 2.4,
  hurtboxes: {
    head: { bone: 'chest', offset: [0, 0.75, 0], radius: 0.55 },
    body: { bone: 'hips', endBone: 'chest', radius: 0.56 },
    legs: { bone: 'root', offset: [0, 0.2, 0.2], radius: 0.5 },
  },
  hitboxes: {
    jabFist: { bone: 'handslot.r', radius: 0.26 },
    crossFist: { bone: 'handslot.l', radius: 0.26 },
    uppercutFist: { bone: 'handslot.r', radius: 0.42 },
    kickFoot: { bone: 'toes.r', radius: 0.26 },
    airFoot: { bone: 'toes.r', radius: 0.34 },
  },
  wardrobe: {},
  outfits: [{ name: 'As it comes', items: [] }],
  weapons: [{ name: 'Fists', items: [], heavy: 'uppercut' }],
};

// Every rigid mesh of these files shows unless it is an item, so the unused ones are listed in an item named `spares`.

const KNIGHT: FighterModel = {
  ...ADVENTURER,
  name: 'KayKit Knight',
  wardrobe: {
    Knight_Helmet: { slot: 'head', bone: 'head' },
    Knight_Cape: { slot: 'back', bone: 'chest' },
    Round_Shield: { slot: 'shield', bone: 'handslot.l' },
    Badge_Shield: { slot: 'shield', bone: 'handslot.l' },
    spares: { slot: 'shield', meshes: ['Rectangle_Shield', 'Spike_Shield', '1H_Sword_Offhand'] },
    sword: weapon('1H_Sword', 1.44, 0.14),
    greatsword: weapon('2H_Sword', 2, 0.16),
  },
  outfits: [
    { name: 'Knight', items: ['Knight_Helmet', 'Knight_Cape'] },
    { name: 'Squire', items: ['Round_Shield'] },
    { name: 'Champion', items: ['Knight_Helmet', 'Knight_Cape', 'Badge_Shield'] },
  ],
  weapons: [
    ...ADVENTURER.weapons,
    { name: 'Sword', items: ['sword'], heavy: 'slash' },
    { name: 'Greatsword', items: ['greatsword'], heavy: 'swing' },
  ],
};

const ROGUE: FighterModel = {
  ...ADVENTURER,
  name: 'KayKit Rogue',
  wardrobe: {
    Rogue_Cape: { slot: 'back', bone: 'chest' },
    Knife_Offhand: { slot: 'offhand', bone: 'handslot.l' },
    spares: { slot: 'offhand', meshes: ['1H_Crossbow', '2H_Crossbow', 'Throwable'] },
    knife: weapon('Knife', 0.98, 0.14),
  },
  outfits: [
    { name: 'Cloaked', items: ['Rogue_Cape'] },
    { name: 'Cutpurse', items: ['Knife_Offhand'] },
  ],
  weapons: [...ADVENTURER.weapons, { name: 'Knife', items: ['knife'], heavy: 'slash' }],
};

/** They share one skeleton and one set of clips, and only their meshes tell them apart. */
export const KAYKIT: readonly FighterModel[] = [KNIGHT, ROGUE, ADVENTURER];
