import type { Pace } from '../timeline/pace.ts';
import type { Link } from './link.ts';

/** A peer this far behind all the others has slept or just joined. It catches up at once, which pauses nobody. */
const LEAP_FRAMES = 12;
/** An older measurement says nothing of the present. */
const FRESH_MS = 500;

/** Steers the clock toward the mean of the others'. Each of them does the same, so the mean speed stays true. */
export function keepPace(pace: Pace, links: readonly Link[], now: number, elapsedMs: number): void {
  let sum = 0;
  let count = 0;
  let lag = Infinity;
  for (const { meter } of links) {
    meter.measure(now, pace.clock);
    if (now - meter.measuredAt > FRESH_MS) continue;
    // One that is far behind is about to leap, and is no reason to slow down further.
    sum += Math.min(meter.advantage, LEAP_FRAMES);
    count++;
    lag = Math.min(lag, -meter.lastSample);
  }
  if (count > 0 && lag > LEAP_FRAMES) {
    pace.clock += lag;
    for (const { meter } of links) meter.leap(lag);
  }
  pace.steer(count > 0 ? sum / count : 0, elapsedMs);
}
