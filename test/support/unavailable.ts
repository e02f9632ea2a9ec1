export interface Skippable {
  skip(note: string): never;
}

const told = new Set<string>();

/** Skips the test with a visible reason, or fails it under CI, where nothing may be missing. */
export function unavailable(context: Skippable, reason: string): never {
  if (process.env.CI) throw new Error(reason);
  // Vitest's default reporter does not print a skip's note.
  if (!told.has(reason)) console.warn(`skipped: ${reason}`);
  told.add(reason);
  return context.skip(reason);
}
