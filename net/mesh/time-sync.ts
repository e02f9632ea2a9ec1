import type { Pace } from '../timeline/pace.ts';
import type { Link } from './link.ts';

/** A peer this far behind all the others has slept or just joined. It catches up at once, which pauses nobody. */
const LEAP_FRAMES = 12;
/**
 * The most that a leap allows for a packet's journey. It is well under `LEAP_FRAMES`, so that no error in the round trip
 * can make a peer that is level take itself for one that is behind.
 */
const MAX_JOURNEY_FRAMES = 5;
/** An older measurement says nothing of the present. */
const FRESH_MS = 500;

/** What this peer's pace depends on, beside its links. */
export interface PaceSettings {
  /** Its input delay, if it has `balanceDelays` on. */
  readonly balancedDelay: number | undefined;
  /** A joiner does not play before its first frame, so until then it may leap by any amount. */
  readonly isJoining: boolean;
}

/** Steers the clock toward the mean of the others'. Each of them does the same, so the mean speed stays true. */
export function keepPace(
  pace: Pace,
  links: readonly Link[],
  { balancedDelay, isJoining }: PaceSettings,
  now: number,
  elapsedMs: number,
): void {
  let sum = 0;
  let count = 0;
  let lag = Infinity;
  for (const { meter } of links) {
    meter.measure(now, pace.clock);
    if (now - meter.measuredAt > FRESH_MS) continue;
    const remoteDelay = meter.remote?.balancedDelay;
    // Running behind by the difference of the delays leaves each side to predict the latency less its own delay.
    const wantedLag = balancedDelay === undefined || remoteDelay === undefined ? 0 : balancedDelay - remoteDelay;
    // One that is far behind is about to leap, and is no reason to slow down further.
    sum += Math.min(meter.advantage + wantedLag, LEAP_FRAMES);
    count++;
    lag = Math.min(lag, meter.provenLag + Math.min(meter.oneWayFrames, MAX_JOURNEY_FRAMES) - Math.max(0, wantedLag));
  }
  if (count > 0 && lag > (isJoining ? 1 : LEAP_FRAMES)) {
    pace.clock += lag;
    for (const { meter } of links) meter.leap(lag);
  }
  pace.steer(count > 0 ? sum / count : 0, elapsedMs);
}
