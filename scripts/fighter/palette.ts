import type { Paint } from './shapes.ts';

export const SKIN = 0xe0a273;
export const HAIR = 0x2a2230;
export const LINEN = 0xf1ead9;
export const INK = 0x23232e;
export const SLATE = 0x566080;
export const SAFFRON = 0xf0a430;
export const STEEL = 0xc9d2dc;
export const GOLD = 0xe9b63e;
export const STRAW = 0xdcb968;
export const WOOD = 0x8a532c;
export const TEAM: Paint = { team: 1 };
export const TEAM_DARK: Paint = { team: 0.55 };
/** The colour of the material named "Team" until a game tints it. */
export const DEFAULT_TEAM_COLOUR = 0xd8402f;
