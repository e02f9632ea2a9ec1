import { fx } from 'tickback';
import { box, make, setText } from '../ui/fields.ts';
import {
  type CoopState,
  DOWN_FRAMES,
  enemiesLeft,
  HERO_HEALTH,
  heroOf,
  isUp,
  MAX_PLAYERS,
  RESTART_DELAY,
} from './rules/index.ts';

const FRAMES_A_SECOND = 60;
/** How long the number of a new wave is shown. */
const BANNER_FRAMES = 90;

export interface Hud {
  readonly element: HTMLElement;
  update(state: CoopState, names: readonly string[]): void;
}

function heroRow(player: number): Hud {
  const [name, health] = [box('name'), box('health')];
  const element = box(`hero player-${player}`, name, box('bar', health));
  return {
    element,
    update(state, names) {
      const hero = heroOf(state, player);
      element.hidden = !hero;
      setText(name, names[player]);
      health.style.scale = `${fx.toNumber(fx.div(hero?.character.health ?? fx.ZERO, HERO_HEALTH))} 1`;
    },
  };
}

function bannerOf({ phase, phaseFrames, wave }: CoopState): string {
  if (phase === 'lost') return 'Overrun';
  if (phaseFrames > BANNER_FRAMES) return '';
  if (phase === 'wave') return `Wave ${wave}`;
  return wave === 0 ? 'Hold the yard' : 'Wave cleared';
}

/** The wave and the team's health, over the whole screen. */
export function teamHud(): Hud {
  const rows = Array.from({ length: MAX_PLAYERS }, (_, player) => heroRow(player));
  const [count, banner] = [box('name count'), box('announcement')];
  return {
    element: box('team', box('roster', ...rows.map(({ element }) => element)), count, banner),
    update(state, names) {
      for (const row of rows) row.update(state, names);
      setText(count, state.phase === 'wave' ? `Wave ${state.wave} · ${enemiesLeft(state)} left` : '');
      setText(banner, bannerOf(state));
    },
  };
}

function adviceFor(state: CoopState, player: number): string {
  const hero = heroOf(state, player);
  if (state.phase === 'lost') {
    const score = `${state.defeated} defeated, in wave ${state.wave}.`;
    return state.phaseFrames < RESTART_DELAY ? score : `${score} Jump to try again.`;
  }
  if (!hero) return '';
  if (!isUp(hero)) return `Up again in ${Math.ceil((DOWN_FRAMES - hero.character.downFrames) / FRAMES_A_SECOND)}`;
  return hero.character.sparks === 0 ? 'Out of sparks. Kick, throw, or find a blue crystal.' : '';
}

/** One player's crosshair, sparks and advice. Its element is that player's pane. */
export function paneHud(player: number): Hud {
  const [sparks, advice] = [box('name sparks'), make('p', { className: 'toast', role: 'status' })];
  return {
    element: box(`pane player-${player}`, box('crosshair'), sparks, advice),
    update(state) {
      const hero = heroOf(state, player);
      setText(sparks, hero ? `${hero.character.sparks} sparks` : '');
      setText(advice, adviceFor(state, player));
    },
  };
}
