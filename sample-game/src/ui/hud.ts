import { fx } from 'tickback';
import { smoothValues } from 'tickback/render';
import type { FightMatch } from '../app.ts';
import { type FightState, FULL_HEALTH, winsNeeded } from '../rules/index.ts';
import type { Scope } from '../support/scope.ts';
import { box, make, setText } from './fields.ts';

/** The share of a bar that trailing damage drains in a second, once the combo is over. */
const TRAIL_SPEED = 0.45;
const LOW_HEALTH = 0.25;
const LOW_SECONDS = 10;
/** Frames for which "Fight!" and "K.O." stay up. */
const CALL_FRAMES = { fight: 36, result: 85 };

export function winnerText({ winner }: FightState, names: readonly string[]): string {
  return winner === null ? 'Draw' : `${names[winner]} wins`;
}

function announcement(state: FightState, names: readonly string[]): string {
  const { phase, phaseFrames, players } = state;
  if (phase === 'intro')
    return players.every(({ wins }) => wins === winsNeeded(state) - 1) ? 'Final round' : `Round ${state.round}`;
  if (phase === 'fight') return phaseFrames < CALL_FRAMES.fight ? 'Fight!' : '';
  if (phase !== 'roundOver') return '';
  if (phaseFrames >= CALL_FRAMES.result) return winnerText(state, names);
  return state.actors.some(({ character }) => character.health === 0) ? 'K.O.' : 'Time';
}

/** Text that pops when it changes. */
function callOut(holder: HTMLElement, text: string): void {
  if (holder.textContent === text) return;
  holder.replaceChildren(make('span', { className: text.length > 8 ? 'long' : '' }, text));
}

interface Side {
  readonly element: HTMLElement;
  update(state: FightState, name: string, health: number, seconds: number): void;
}

function createSide(slot: number, wins: number): Side {
  const [trailBar, healthBar, label, combo] = [box('trail'), box('health'), box('name'), box('combo')];
  const bar = make(
    'div',
    { className: 'bar', role: 'meter', ariaLabel: `Player ${slot + 1} health` },
    trailBar,
    healthBar,
  );
  const marks = Array.from({ length: wins }, () => box('mark'));
  let trail = 0;
  return {
    element: box(`side player-${slot}`, bar, box('under', label, ...marks), combo),
    update({ actors, players }, name, health, seconds) {
      const draining = actors[slot].character.combo === 0 || health <= 0;
      trail = Math.max(health, trail - (draining ? TRAIL_SPEED * seconds : 0));
      healthBar.style.scale = `${health} 1`;
      trailBar.style.scale = `${trail} 1`;
      bar.ariaValueNow = `${Math.ceil(health * 100)}`;
      bar.classList.toggle('low', health <= LOW_HEALTH);
      for (const [index, mark] of marks.entries()) mark.classList.toggle('won', index < players[slot].wins);
      setText(label, name);
      const hits = actors[1 - slot].character.combo;
      callOut(combo, hits > 1 ? `${hits} hits` : '');
    },
  };
}

/** Health, rounds, the timer, combos and announcements. Returns the function that draws them. */
export function showHud(
  scope: Scope,
  parent: HTMLElement,
  match: FightMatch,
): (names: readonly string[], seconds: number) => void {
  const sides = [0, 1].map((slot) => createSide(slot, winsNeeded(match.state)));
  const timer = make('div', { className: 'timer', role: 'timer' });
  const banner = scope.show(parent, make('div', { className: 'announcement', role: 'status' }));
  scope.show(parent, box('hud', sides[0].element, timer, sides[1].element));
  const healths = scope.own(smoothValues(match, ({ actors }) => actors.map(({ character }) => character.health)));
  return (names, seconds) => {
    const { state } = match;
    for (const [slot, health] of healths.update(seconds).entries())
      sides[slot].update(state, names[slot], Math.max(0, Math.min(1, health / fx.toNumber(FULL_HEALTH))), seconds);
    const secondsLeft = Math.ceil(state.timer / match.game.rate);
    setText(timer, `${secondsLeft}`);
    timer.classList.toggle('low', secondsLeft <= LOW_SECONDS);
    // A "K.O." can't be taken back, so announcements wait for frames that are certain.
    callOut(banner, announcement(match.confirmedSnapshot.state, names));
  };
}
