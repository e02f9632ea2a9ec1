import { fx, type StepContext, vec3 } from 'tickback';
import { PhaseBegan } from './events.ts';
import type { CoopPad } from './input.ts';
import { maybeDrop, restock } from './pickups.ts';
import { type Combatant, type CoopState, ENEMIES, enemiesLeft } from './state.ts';
import type { Yard } from './yard.ts';

export const WAVE_SIZE = 40;
/** For this long after a loss, a press of Jump does not start again. */
export const RESTART_DELAY = 120;
const REST_FRAMES = 240;
const GATES = ['Gate0', 'Gate1', 'Gate2', 'Gate3'];
/** Each gate lets one enemy out this often. */
const FRAMES_BETWEEN_ENEMIES = 20;
/** An enemy is removed once it has fallen and lain for a moment. */
const LYING_FRAMES = 100;
const EXTRA_HEALTH_A_WAVE = 4;

function begin(state: CoopState, phase: CoopState['phase'], context: StepContext): void {
  state.phase = phase;
  state.phaseFrames = 0;
  context.emit(PhaseBegan, { phase });
}

function openGates({ world, model }: Yard, state: CoopState, { random }: StepContext): void {
  for (const gate of GATES) {
    const { position, yaw } = world.stage.points[gate];
    const jitter = vec3.of(fx.from(random.int(-4, 4) / 8), fx.ZERO, fx.from(random.int(-4, 4) / 8));
    const wear = model.outfits.at(-1)?.items;
    const options = { position: vec3.add(position, jitter), yaw, team: ENEMIES, socket: 'enemy', wear };
    const { character } = world.spawn(state, 'enemy', options);
    character.health = fx.add(character.health, fx.from(EXTRA_HEALTH_A_WAVE * (state.wave - 1)));
    state.waiting--;
  }
}

function clearFallen({ world }: Yard, state: CoopState, enemies: readonly Combatant[], context: StepContext): void {
  for (const enemy of enemies) {
    if (enemy.character.downFrames === 1) state.defeated++;
    if (enemy.character.downFrames < LYING_FRAMES) continue;
    maybeDrop(state, enemy, context);
    world.remove(state, enemy.id);
  }
}

function restart({ world }: Yard, state: CoopState, context: StepContext): void {
  for (const id of state.actors.map((actor) => actor.id)) world.remove(state, id);
  Object.assign(state, { wave: 0, waiting: 0, defeated: 0, pickups: [] });
  begin(state, 'rest', context);
}

/** Rests and waves take turns until every hero is down. */
export function stepWaves(
  yard: Yard,
  state: CoopState,
  isLost: boolean,
  pads: readonly CoopPad[],
  context: StepContext,
): void {
  const { phase } = state;
  const frames = state.phaseFrames++;
  const enemies = state.actors.filter(({ team }) => team === ENEMIES);
  clearFallen(yard, state, enemies, context);
  if (phase === 'lost') {
    if (frames >= RESTART_DELAY && pads.some(({ jump }) => jump)) restart(yard, state, context);
  } else if (isLost) {
    begin(state, 'lost', context);
  } else if (phase === 'rest') {
    if (frames === 0) restock(state, yard.world.stage);
    if (frames < REST_FRAMES) return;
    state.wave++;
    state.waiting = WAVE_SIZE;
    begin(state, 'wave', context);
  } else if (state.waiting > 0) {
    if (frames % FRAMES_BETWEEN_ENEMIES === 0) openGates(yard, state, context);
  } else if (enemiesLeft(state) === 0) {
    begin(state, 'rest', context);
  }
}
