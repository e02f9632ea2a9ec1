export type { FieldDifference } from '../../base/state/difference.ts';
export type { Plain } from '../../base/state/plain.ts';
export type { Random, RandomState } from '../../base/state/random.ts';
export type { Snapshot } from '../../base/state/snapshot.ts';
export type { Listenable } from '../../base/support/emitter.ts';
export { angleField, integerField } from '../input/fields.ts';
export type { FieldFormat, FieldSchema, FieldValues, InputField, InputFor, InputSchema } from '../input/input.ts';
export type { PlayerCommand } from './commands.ts';
export { defineEvent, type EventNotice, type EventRevision, type EventType, type GameEvent } from './events.ts';
export {
  defineGame,
  type Game,
  type GameRules,
  type Hashed,
  type InitContext,
  type InputOf,
  type StateOf,
  type StepContext,
} from './game.ts';
export { createLocalMatch, type LocalMatch } from './local-match.ts';
export type { ConfirmedStep, LiveMatch, Match, MatchEvents, Rollback, StepInputs } from './match.ts';
export type { SettingsOption } from './settings.ts';
export { createSimulation, type Simulation, type SimulationOptions } from './simulation.ts';
