import type { ReplayPlayer } from 'tickback';
import type { FightState, Pad } from '../rules/index.ts';
import { box, button, choice, make, setText } from './fields.ts';

const SPEEDS = [-1, 0.1, 0.25, 0.5, 1, 2, 4];

function clock(seconds: number): string {
  return `${Math.floor(seconds / 60)}:${`${Math.floor(seconds % 60)}`.padStart(2, '0')}`;
}

/** Play, pause, step, speed and a slider to scrub with. Call `update` on each drawing. */
export function createTimeline(replay: ReplayPlayer<FightState, Pad>): { element: HTMLElement; update(): void } {
  const { firstFrame, lastFrame } = replay.info;
  const { rate } = replay.game;
  const slider = make('input', {
    type: 'range',
    name: 'Timeline',
    ariaLabel: 'Timeline',
    min: `${firstFrame}`,
    max: `${lastFrame}`,
  });
  slider.addEventListener('input', () => {
    replay.paused = true;
    replay.seek(slider.valueAsNumber);
  });
  const isAtEnd = (): boolean => (replay.speed > 0 ? replay.ended : replay.frame === firstFrame);
  const playPause = button(
    'Play',
    () => {
      replay.paused = !replay.paused && !isAtEnd();
      if (isAtEnd()) replay.seek(replay.speed > 0 ? firstFrame : lastFrame);
    },
    'primary',
  );
  const stepper = (label: string, frames: number): HTMLElement =>
    button(label, () => {
      replay.paused = true;
      replay.step(frames);
    });
  const speed = choice(
    'Speed',
    SPEEDS.map((times) => (times < 0 ? 'Rewind' : `${times}×`)),
    SPEEDS.indexOf(1),
  );
  speed.control.addEventListener('input', () => {
    replay.speed = SPEEDS[speed.control.selectedIndex];
  });
  const time = box('figure');
  return {
    element: box(
      'timeline',
      box('track', slider, time),
      box('actions', playPause, stepper('− Frame', -1), stepper('+ Frame', 1), speed.row),
    ),
    update() {
      slider.valueAsNumber = replay.frame;
      setText(playPause, replay.paused || isAtEnd() ? 'Play' : 'Pause');
      setText(time, `${clock(replay.frame / rate)} / ${clock(lastFrame / rate)} · frame ${replay.frame}`);
    },
  };
}
