/** Whether one more is allowed at this time. */
export type RateLimit = (now: number) => boolean;

/** Allows so many a second, and a second's worth at once. */
export function rateLimit(perSecond: number): RateLimit {
  let paidAt = 0;
  return (now) => {
    if (paidAt - now >= 1000) return false;
    paidAt = Math.max(paidAt, now) + 1000 / perSecond;
    return true;
  };
}
