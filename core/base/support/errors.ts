function editDistance(a: string, b: string): number {
  let row = Array.from({ length: b.length + 1 }, (_, column) => column);
  for (let i = 0; i < a.length; i++) {
    const next = [i + 1];
    for (let j = 0; j < b.length; j++) {
      next.push(Math.min(next[j] + 1, row[j + 1] + 1, row[j] + (a[i] === b[j] ? 0 : 1)));
    }
    row = next;
  }
  return row[b.length];
}

const MAX_NAMES_LISTED = 8;

/** A hint for an unknown name, to append to a message: the nearest known name, or else a list of them. */
export function suggest(name: string, known: Iterable<string>): string {
  const names = [...known];
  let nearest: string | undefined;
  let nearestDistance = Math.max(2, name.length >> 2) + 1;
  for (const candidate of names) {
    const distance = editDistance(name.toLowerCase(), candidate.toLowerCase());
    if (distance < nearestDistance) [nearest, nearestDistance] = [candidate, distance];
  }
  if (nearest !== undefined) return `; did you mean ${show(nearest)}?`;
  if (names.length === 0) return '; there are none';
  const more = names.length > MAX_NAMES_LISTED ? ` and ${names.length - MAX_NAMES_LISTED} more` : '';
  return `; there are ${names.slice(0, MAX_NAMES_LISTED).map(show).join(', ')}${more}`;
}

/** Any value as it should read in an error message. */
export function show(value: unknown): string {
  if (typeof value === 'string') return JSON.stringify(value);
  if (typeof value === 'function') return 'a function';
  if (typeof value !== 'object' || value === null) return String(value);
  if (Array.isArray(value)) return 'an array';
  const kind: string | undefined = Object.getPrototypeOf(value)?.constructor?.name;
  return kind && kind !== 'Object' ? `an instance of ${kind}` : 'an object';
}
