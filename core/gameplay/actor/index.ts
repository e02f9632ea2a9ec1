export type { Actor } from './actor.ts';
export { type BotSocketOptions, botSocket } from './bot-socket.ts';
export type { Character } from './character.ts';
export {
  type ExampleCharacter,
  type ExampleCharacterOptions,
  exampleCharacter,
  type Gauges,
  type VitalAmounts,
  type Vitals,
} from './example-character.ts';
export { angleToward } from './facing.ts';
export { defineActor } from './kind.ts';
export type { ActorDefinition, ActorKind, ActorShape } from './kind-types.ts';
export { type ButtonOf, type PlayerSocketOptions, playerSocket } from './player-socket.ts';
export { type ActorSwitches, actorTracks, type ClipSpan } from './tracks.ts';
export type { Wearable, WearableDefinition } from './wardrobe.ts';
