import { type Fx, fx, type StepContext, vec3 } from 'tickback';
import type { Arena } from './arena.ts';
import { Announced } from './events.ts';
import { type Fighter, type FightState, type Phase, ROUND_FRAMES, winsNeeded } from './state.ts';

export const INTRO_FRAMES = 80;
export const ROUND_OVER_FRAMES = 190;
/** The winner celebrates from this frame of `roundOver`, once the loser has fallen. */
const CELEBRATION_FRAME = 80;
const CELEBRATION_FADE = fx.from(8);
/** Radians a frame at which the winner turns to the camera. */
const CELEBRATION_TURN = fx.from(0.08);
/** Drawn rounds count for nobody, so the match needs another end: it has room for this many. */
const MAX_DRAWS = 2;

export function enterPhase(state: FightState, phase: Phase): void {
  state.phase = phase;
  state.phaseFrames = 0;
}

/** Puts a fighter on its mark, fresh and in its player's gear. In the menu it faces the camera. */
export function placeFighter({ world, graph, model }: Arena, state: FightState, slot: number): void {
  const fighter = state.actors[slot];
  const outfit = model.outfits[state.players[slot].outfit];
  const weapon = model.weapons[state.players[slot].weapon];
  const side = slot === 0 ? -1 : 1;
  const choosing = state.phase === 'choose';
  world.respawn(fighter, {
    position: vec3.from(side * 1.5, 0, 0),
    yaw: fx.fromDegrees(choosing ? 15 - side * 20 : -side * 90),
    wear: [...outfit.items, ...weapon.items],
  });
  graph.set(fighter.graph, 'heavy', weapon.heavy);
}

/** Clears the arena for the menu or for a round. */
export function resetArena(arena: Arena, state: FightState, phase: 'choose' | 'intro'): void {
  enterPhase(state, phase);
  state.timer = ROUND_FRAMES;
  state.winner = null;
  state.viewYaw = fx.ZERO;
  for (const { id } of [...state.projectiles]) arena.world.remove(state, id);
  for (const slot of [0, 1]) placeFighter(arena, state, slot);
}

/** Starts the match afresh: at the menu, or straight at the first round. */
export function resetMatch(arena: Arena, state: FightState, phase: 'choose' | 'intro'): void {
  state.round = 1;
  for (const player of state.players) Object.assign(player, { wins: 0, ready: false });
  resetArena(arena, state, phase);
}

function leader(first: Fx | number, second: Fx | number): number | null {
  if (first === second) return null;
  return first > second ? 0 : 1;
}

export function stepIntro(state: FightState, context: StepContext): void {
  if (state.phaseFrames === 1) context.emit(Announced, { call: 'round' });
  if (state.phaseFrames < INTRO_FRAMES) return;
  enterPhase(state, 'fight');
  context.emit(Announced, { call: 'fight' });
}

export function stepFight(state: FightState, fighters: readonly Fighter[], context: StepContext): void {
  const knockout = fighters.some(({ character }) => character.health === 0);
  if (--state.timer > 0 && !knockout) return;
  const [first, second] = fighters;
  const winner = leader(first.character.health, second.character.health);
  state.winner = winner;
  if (winner !== null) state.players[winner].wins++;
  // Whatever is still in the air can't change the result.
  first.invulnerable = second.invulnerable = ROUND_OVER_FRAMES;
  enterPhase(state, 'roundOver');
  context.emit(Announced, { call: knockout ? 'ko' : 'time' });
}

function celebrate({ graph }: Arena, state: FightState, slot: number): void {
  const fighter = state.actors[slot];
  const move = graph.current(fighter.graph);
  if (move === 'stand') graph.jump(fighter.graph, 'victory', CELEBRATION_FADE);
  if (move !== 'victory') return;
  const turn = fx.clamp(fx.wrapAngle(fx.sub(state.viewYaw, fighter.yaw)), fx.neg(CELEBRATION_TURN), CELEBRATION_TURN);
  fighter.yaw = fx.wrapAngle(fx.add(fighter.yaw, turn));
}

export function stepRoundOver(arena: Arena, state: FightState, context: StepContext): void {
  if (state.winner !== null && state.phaseFrames >= CELEBRATION_FRAME) celebrate(arena, state, state.winner);
  if (state.phaseFrames < ROUND_OVER_FRAMES) return;
  const [first, second] = state.players;
  const needed = winsNeeded(state);
  if (Math.max(first.wins, second.wins) < needed && state.round < 2 * needed - 1 + MAX_DRAWS) {
    state.round++;
    resetArena(arena, state, 'intro');
    return;
  }
  state.winner = leader(first.wins, second.wins);
  enterPhase(state, 'matchOver');
  context.emit(Announced, { call: 'match' });
}
