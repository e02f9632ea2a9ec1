import { playEffects } from 'tickback/render';
import type { FightMatch } from '../app.ts';
import { Announced, FighterActed, HitLanded, MenuUsed } from '../rules/index.ts';
import type { Scope } from '../support/scope.ts';
import { playSound, type Voice } from './synth.ts';

/** Struck metal: overtones that are no multiples of the pitch. */
function gong(hz: number, seconds: number, delay = 0): Voice[] {
  return [1, 1.51, 2.03, 2.74].map(
    (ratio): Voice => ['sine', hz * ratio, hz * ratio * 0.99, seconds / ratio, 0.4 / ratio, delay],
  );
}

function drum(delay: number): Voice[] {
  return [
    ['sine', 150, 50, 0.35, 1, delay],
    ['noise', 700, 200, 0.08, 0.6, delay],
  ];
}

function tune(gap: number, ...notes: number[]): Voice[] {
  return notes.map((hz, index): Voice => ['triangle', hz, hz, gap * 3, 0.35, index * gap]);
}

// biome-ignore format: a table
export const SOUNDS = {
  whoosh:    [['noise', 700, 2600, 0.14, 0.45]],
  swing:     [['noise', 300, 1700, 0.3, 0.8]],
  dodge:     [['noise', 1900, 500, 0.24, 0.4]],
  jump:      [['noise', 400, 1100, 0.16, 0.3], ['sine', 140, 260, 0.1, 0.2]],
  land:      [['sine', 110, 50, 0.12, 0.5], ['noise', 500, 200, 0.08, 0.3]],
  fall:      [['sine', 90, 35, 0.35, 1], ['noise', 400, 90, 0.3, 0.8]],
  cast:      [['sawtooth', 110, 440, 0.4, 0.25], ['noise', 300, 2400, 0.6, 0.9]],
  blocked:   [['square', 720, 480, 0.07, 0.2], ['noise', 3200, 2200, 0.08, 0.6]],
  hit:       [['sine', 210, 60, 0.16, 1], ['noise', 2200, 500, 0.12, 1.4]],
  knockDown: [['sine', 170, 38, 0.36, 1.2], ['noise', 1800, 200, 0.3, 1.6], ['square', 90, 45, 0.12, 0.25]],
  ko:        [['sine', 150, 28, 0.9, 1.3], ['noise', 2600, 90, 0.9, 1.6], ['square', 80, 35, 0.3, 0.3]],
  change:    tune(0.04, 660),
  confirm:   tune(0.07, 587, 880),
  cancel:    tune(0.07, 440, 294),
} satisfies Record<string, Voice[]>;

export const CALLS = {
  round: [...drum(0), ...drum(0.4), ...drum(0.6)],
  fight: [...drum(0), ...gong(196, 1.8)],
  ko: gong(98, 3, 0.15),
  time: [...gong(392, 0.8), ...gong(392, 1.4, 0.25)],
  match: tune(0.13, 294, 349, 392, 440, 587),
};

/** Each sound plays once, however often its frame is simulated, and stops if a rollback takes its event back. */
export function playSounds(scope: Scope, match: FightMatch): void {
  scope.defer(
    playEffects(match, HitLanded, ({ result }) => playSound(SOUNDS[result]), {
      identity: ({ target, result }) => [target, result],
    }),
  );
  scope.defer(
    playEffects(match, FighterActed, ({ effect }) => playSound(SOUNDS[effect]), {
      identity: ({ player, effect }) => [player, effect],
    }),
  );
  scope.defer(playEffects(match, MenuUsed, ({ action }) => playSound(SOUNDS[action])));
  scope.defer(
    playEffects(match, Announced, ({ call }) => playSound(CALLS[call]), { when: 'confirmed', maxLateSeconds: 1 }),
  );
}
