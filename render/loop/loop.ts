import { show } from '../../core/base/support/errors.ts';
import { startWorkerClock } from './worker-clock.ts';

/** What a loop does beside stepping its match. */
export interface LoopOptions<Input> {
  /** Gives a local player's input for a step: `controls.read`, or a bot. Spectators and replays need none. */
  readonly input?: (player: number) => Partial<Input> | undefined;
  /** Called once for each refresh of the display, after the steps, with the seconds since its last call. */
  readonly draw?: (seconds: number) => void;
  /** An error from a step or from `draw` stops the loop, and comes here. Default: it is thrown on. */
  readonly onError?: (error: unknown) => void;
}

/** Twice a frame at 60 Hz, so that a hidden tab sends its input on time. */
const WORKER_TICK_MS = 8;
/** With no refresh for this long, the page is hidden, covered or slow. A 30 Hz display stays under it. */
const NO_REFRESH_MS = 40;

/** The steps of one update may take half the time since the last, within these bounds, and leave the rest for drawing. */
const MIN_STEP_BUDGET_MS = 10;
const MAX_STEP_BUDGET_MS = 50;

/**
 * Runs a match on the page's clock: fixed steps, and a `draw` for each refresh. While the tab is hidden, a clock in a
 * worker keeps the steps going. Returns the function that stops it.
 */
export function startLoop<Input>(
  match: {
    update(nowMs: number, readInput: (player: number) => Partial<Input> | undefined, hasTime: () => boolean): void;
  },
  { input = () => undefined, draw, onError }: LoopOptions<NoInfer<Input>> = {},
): () => void {
  if (typeof match?.update !== 'function')
    throw new TypeError(`startLoop needs a session or a replay player, which has an update method, not ${show(match)}`);
  if (typeof input !== 'function')
    throw new TypeError(`input must be a function, such as controls.read, not ${show(input)}`);
  if (typeof requestAnimationFrame !== 'function')
    throw new Error('startLoop needs a page; elsewhere, call update on the match from a timer');
  let running = true;
  let nowMs = 0;
  let drawnAtMs: number | undefined;
  let deadlineMs = 0;
  const hasTime = (): boolean => performance.now() < deadlineMs;

  const run = (timeMs: number, draws: boolean): void => {
    const budgetMs = Math.max(MIN_STEP_BUDGET_MS, Math.min(MAX_STEP_BUDGET_MS, (timeMs - nowMs) / 2));
    deadlineMs = performance.now() + budgetMs;
    // A refresh's timestamp can be older than a tick that came before it.
    nowMs = Math.max(nowMs, timeMs);
    try {
      match.update(nowMs, input, hasTime);
      if (!draws || !running) return;
      draw?.((nowMs - (drawnAtMs ?? nowMs)) / 1000);
      drawnAtMs = nowMs;
    } catch (error) {
      stop();
      if (!onError) throw error;
      onError(error);
    }
  };
  const refresh = (timeMs: number): void => {
    request = requestAnimationFrame(refresh);
    run(timeMs, true);
  };
  let request = requestAnimationFrame(refresh);
  const stopClock = startWorkerClock(WORKER_TICK_MS, () => {
    const timeMs = performance.now();
    if (timeMs - (drawnAtMs ?? 0) > NO_REFRESH_MS) run(timeMs, false);
  });
  const stop = (): void => {
    running = false;
    cancelAnimationFrame(request);
    stopClock();
  };
  return stop;
}
