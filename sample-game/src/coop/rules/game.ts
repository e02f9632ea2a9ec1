import { defineGame, type Game, type Rig, type Stage, type StepContext } from 'tickback';
import type { FighterModel } from '../../rules/models/model.ts';
import { seatHeroes } from './heroes.ts';
import { type CoopPad, INPUT } from './input.ts';
import { collectPickups } from './pickups.ts';
import { type CoopState, HEROES, isUp, MAX_PLAYERS } from './state.ts';
import { stepWaves } from './waves.ts';
import { createYard, type Yard } from './yard.ts';

/** The co-op game, with the definitions that drawing needs. */
export interface Coop extends Yard {
  readonly game: Game<CoopState, CoopPad>;
}

function init({ world }: Yard, players: number): CoopState {
  if (players > MAX_PLAYERS) throw new RangeError(`co-op is for up to ${MAX_PLAYERS} players, not ${players}`);
  return { ...world.create(), phase: 'rest', phaseFrames: 0, wave: 0, waiting: 0, defeated: 0, pickups: [] };
}

function step(yard: Yard, state: CoopState, pads: readonly CoopPad[], context: StepContext): void {
  // The world goes first: after its step the actors are plain values, which are much quicker to work on than drafts.
  yard.world.step(state, pads, context);
  seatHeroes(yard, state, pads.length, context);
  const heroes = state.actors.filter(({ team }) => team === HEROES);
  const standing = heroes.filter(isUp);
  collectPickups(state, standing, context);
  stepWaves(yard, state, heroes.length > 0 && standing.length === 0, pads, context);
}

/** `rig` has the duel's moves, and `stage` is the baked level. */
export function createCoopGame(rig: Rig, model: FighterModel, stage: Stage): Coop {
  const yard = createYard(rig, model, stage);
  const game = defineGame({
    id: 'tickback-coop@1',
    input: INPUT,
    definitions: [yard.world],
    init: ({ players }) => init(yard, players),
    step: (state, pads, context) => step(yard, state, pads, context),
  });
  return { ...yard, game };
}
