// A set of slots is a number, in which bit `p` stands for slot `p`.

export function slotsIn(mask: number): number[] {
  const slots: number[] = [];
  for (let slot = 0; mask >> slot; slot++) if (mask & (1 << slot)) slots.push(slot);
  return slots;
}

/** The slots whose item passes the test. */
export function maskOf<T>(items: readonly T[], test: (item: T, slot: number) => unknown): number {
  return items.reduce((mask, item, slot) => (test(item, slot) ? mask | (1 << slot) : mask), 0);
}

export function lowestOf(mask: number): number {
  return mask & -mask;
}
