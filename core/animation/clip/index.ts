export type { ChannelValue, Clip, Cue, CueBase } from './clip.ts';
export type * from './definition.ts';
/** Functions that edit and query clip definitions. None changes its arguments. */
export * as clipEdit from './edit.ts';
