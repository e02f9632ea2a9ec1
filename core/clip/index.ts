export type { ChannelValue, Clip, Cue } from './clip.ts';
export type * from './definition.ts';
