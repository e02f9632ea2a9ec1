/**
 * A smooth curve through `values` at the rising positions `at`. It never overshoots (monotone cubic
 * interpolation), so a foot that two keys agree on stays planted between them.
 */
export function smoothCurve(at: readonly number[], values: readonly number[]): (position: number) => number {
  const last = at.length - 1;
  const secant = (i: number): number => (values[i + 1] - values[i]) / (at[i + 1] - at[i]);
  const slopes = at.map((_, i) => {
    if (i === 0 || i === last) return 0;
    const product = secant(i - 1) * secant(i);
    return product > 0 ? (2 * product) / (secant(i - 1) + secant(i)) : 0;
  });
  return (position) => {
    if (position <= at[0]) return values[0];
    if (position >= at[last]) return values[last];
    const i = at.findIndex((next) => next > position) - 1;
    const span = at[i + 1] - at[i];
    const t = (position - at[i]) / span;
    const bend = span * t * (1 - t) * (slopes[i] * (1 - t) - slopes[i + 1] * t);
    return values[i] + (values[i + 1] - values[i]) * t * t * (3 - 2 * t) + bend;
  };
}
