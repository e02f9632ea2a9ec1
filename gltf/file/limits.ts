/** What an import refuses, so that no file can take minutes or gigabytes. The manual lists these. */
export const LIMITS = {
  bones: 4096,
  clips: 4096,
  /** Frames times bones and morph weights, over the clips imported. Each can take 40 bytes. */
  samples: 8_000_000,
  /** Numbers in the keys or the meshes that are read. */
  numbers: 64_000_000,
  /** The places where a level's meshes stand. */
  instances: 1_000_000,
  fileBytes: 1_000_000_000,
} as const;

export function requireWithin(count: number, limit: number, what: string, hint: string): void {
  if (count > limit) throw new RangeError(`there are ${count} ${what}, and the limit is ${limit}; ${hint}`);
}
