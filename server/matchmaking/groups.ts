/** How far apart ratings may be at first, on a scale like Elo's, and how often that doubles. */
const FIRST_RATING_GAP = 100;
const GAP_DOUBLES_MS = 5000;

/** A page in a queue. */
export interface Waiting {
  readonly id: string;
  readonly slots: number;
  readonly rating?: number;
  /** When it began to wait, in milliseconds since 1970. */
  readonly since: number;
}

/** The page that suits `group` best, if any keeps all of its ratings within `gap`. Of equals, the longest waiting. */
function nearest<T extends Waiting>(
  group: readonly T[],
  others: Iterable<T>,
  free: number,
  gap: number,
): T | undefined {
  const ratings = group.flatMap(({ rating }) => rating ?? []);
  const [low, high] = [Math.min(...ratings), Math.max(...ratings)];
  let best: T | undefined;
  let bestSpread = Infinity;
  for (const other of others) {
    const { slots, rating } = other;
    if (slots > free || group.includes(other)) continue;
    // A page with no rating suits anybody, but less than one that is known to be near.
    const spread = rating === undefined || ratings.length === 0 ? gap : Math.max(high, rating) - Math.min(low, rating);
    if (spread <= gap && (!best || spread < bestSpread)) [best, bestSpread] = [other, spread];
  }
  return best;
}

/** Groups that fill `size` slots exactly. Whoever has waited longest chooses first, and leads its group. */
export function formGroups<T extends Waiting>(queue: readonly T[], size: number, now: number): T[][] {
  // A page whose server died has its old ticket here for a moment, beside its new one.
  const byId = new Map(queue.map((waiting) => [waiting.id, waiting]));
  const left = new Set([...byId.values()].sort((a, b) => a.since - b.since));
  const groups: T[][] = [];
  for (const first of left) {
    const gap = FIRST_RATING_GAP * 2 ** (Math.max(0, now - first.since) / GAP_DOUBLES_MS);
    const group = [first];
    let free = size - first.slots;
    while (free > 0) {
      const next = nearest(group, left, free, gap);
      if (!next) break;
      group.push(next);
      free -= next.slots;
    }
    if (free > 0) continue;
    for (const member of group) left.delete(member);
    groups.push(group);
  }
  return groups;
}
