import { defineGame, fx, type Game, type InitContext, type Rig, type StepContext } from 'tickback';
import { type Arena, createArena } from './arena.ts';
import { commandFor, followFighters } from './controls.ts';
import { INPUT, NEUTRAL, type Pad } from './input.ts';
import { type Dress, type FightSettings, giveGear, isGear } from './lobby.ts';
import { stepChoose, stepMatchOver } from './menus.ts';
import { chooseModel } from './models/choose.ts';
import type { FighterModel } from './models/model.ts';
import { resetMatch, stepFight, stepIntro, stepRoundOver } from './rounds.ts';
import type { FightState, Phase } from './state.ts';
import { gameIdOf, NEWEST_RULES, RULES_VERSIONS, type RulesVersion } from './version.ts';

/** The game, with the definitions that drawing needs. */
export interface Fight extends Arena {
  readonly game: Game<FightState, Pad, FightSettings, Dress>;
  /** The same fighter under the version of the rules that has this game id, if any has. */
  withId(gameId: string): Fight | undefined;
}

const NEUTRAL_COMMANDS = [0, 1].map(() => commandFor(NEUTRAL, fx.ZERO));

function init(arena: Arena, { players, settings }: InitContext<FightSettings>): FightState {
  if (players !== 2) throw new RangeError(`the fight is for 2 players, not ${players}`);
  const state: FightState = {
    ...arena.world.create(),
    players: [0, 1].map(() => ({ outfit: 0, weapon: 0, ready: false, wins: 0, menuKey: '' })),
    phase: 'choose',
    phaseFrames: 0,
    round: 1,
    timer: 0,
    winner: null,
    viewYaw: fx.ZERO,
  };
  for (const player of [0, 1]) arena.world.spawn(state, 'fighter', { player });
  if (settings?.room) {
    state.winsNeeded = settings.room.winsNeeded;
    for (const [slot, gear] of settings.players.entries()) if (gear) giveGear(arena, state.players[slot], gear);
  }
  resetMatch(arena, state, settings?.room ? 'intro' : 'choose');
  return state;
}

function socketFor(phase: Phase, pad: Pad): string | null {
  if (phase === 'choose') return null;
  return phase === 'fight' && pad.bot > 0 ? 'bot' : 'player';
}

function step(arena: Arena, state: FightState, pads: readonly Pad[], context: StepContext<Dress>): void {
  const { phase, viewYaw } = state;
  arena.world.step(state, phase === 'fight' ? pads.map((pad) => commandFor(pad, viewYaw)) : NEUTRAL_COMMANDS, context);
  // After the world's step its actors are plain values, which are much quicker to work on than drafts.
  const { actors } = state;
  state.phaseFrames++;
  if (phase === 'fight') {
    const yaw = followFighters(actors, viewYaw, arena.version);
    if (yaw !== viewYaw) state.viewYaw = yaw;
    stepFight(state, actors, context);
  } else if (phase === 'intro') stepIntro(state, context);
  else if (phase === 'roundOver') stepRoundOver(arena, state, context);
  else if (phase === 'choose') stepChoose(arena, state, pads, context);
  else stepMatchOver(arena, state, pads, context);
  const next = state.phase;
  for (const fighter of actors) fighter.socket = socketFor(next, pads[fighter.player]);
}

function createFight(rig: Rig, model: FighterModel, version: RulesVersion): Fight {
  const arena = createArena(rig, model, version);
  const game = defineGame({
    id: gameIdOf(version),
    input: INPUT,
    definitions: [arena.world],
    isCommand: (data): data is Dress => isGear(data),
    init: (context: InitContext<FightSettings>) => init(arena, context),
    step: (state, pads, context) => step(arena, state, pads, context),
  });
  function withId(gameId: string): Fight | undefined {
    const other = RULES_VERSIONS.find((each) => gameIdOf(each) === gameId);
    return other === version ? fight : other && createFight(rig, model, other);
  }
  const fight = { ...arena, game, withId };
  return fight;
}

/**
 * The fighting game for an imported rig. With no `model`, it throws if the rig fits none of the maps in `models/`.
 * `nodes`, the names of the file's nodes, tells apart characters that share a skeleton.
 */
export function createFightGame(
  rig: Rig,
  nodes?: readonly string[],
  model: FighterModel = chooseModel(rig, nodes),
): Fight {
  return createFight(rig, model, NEWEST_RULES);
}
