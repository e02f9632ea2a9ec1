/** What a benchmark reports, by name. */
export type Figures = Record<string, { value: number; unit: string }>;

/** Long enough for a browser's coarse clock, short enough that a busy machine spoils few batches. */
const BATCH_MS = 8;

export function quantile(values: readonly number[], fraction: number): number {
  const sorted = [...values].sort((a, b) => a - b);
  return sorted[Math.min(sorted.length - 1, Math.floor(sorted.length * fraction))];
}

function timeBatch(work: () => void, calls: number): number {
  const start = performance.now();
  for (let call = 0; call < calls; call++) work();
  return performance.now() - start;
}

function warmUp(work: () => void, totalMs: number): number {
  let calls = 1;
  for (const end = performance.now() + totalMs; performance.now() < end; ) {
    const took = timeBatch(work, calls);
    calls = Math.max(1, Math.min(calls * 4, Math.round((calls * BATCH_MS) / Math.max(took, 0.01))));
  }
  return calls;
}

/**
 * The median microseconds a call of each contender. They take turns in short batches, after a warm-up of a third of
 * `totalMs`, so that whatever else the machine does falls on all alike.
 */
export function race<Name extends string>(contenders: Record<Name, () => void>, totalMs = 1500): Record<Name, number> {
  const names = Object.keys(contenders) as Name[];
  const calls = names.map((name) => warmUp(contenders[name], totalMs / 3 / names.length));
  const samples = names.map((): number[] => []);
  const end = performance.now() + (totalMs * 2) / 3;
  while (samples[0].length < 5 || performance.now() < end) {
    names.forEach((name, i) => {
      samples[i].push((timeBatch(contenders[name], calls[i]) * 1000) / calls[i]);
    });
  }
  return Object.fromEntries(names.map((name, i) => [name, quantile(samples[i], 0.5)])) as Record<Name, number>;
}

/** Memory can be measured in Node only. */
export const canMeasureMemory = typeof globalThis.gc === 'function';

function memoryInUse(): number {
  const { heapUsed, arrayBuffers } = process.memoryUsage();
  return heapUsed + arrayBuffers;
}

/** The bytes that stay alive for each of `count` results of `make`. */
export function retainedBytes(make: (index: number) => unknown, count: number): number {
  const settled = () => {
    globalThis.gc?.();
    globalThis.gc?.();
    return memoryInUse();
  };
  const kept = new Array(count).fill(null);
  const before = settled();
  for (let i = 0; i < count; i++) kept[i] = make(i);
  return (settled() - before) / kept.length;
}

/** The garbage that a call of `work` makes once warm, in whole bytes. Batches in which the heap shrank are left out. */
export function garbageBytes(work: () => void): number {
  const calls = 2000;
  const growth = (run: () => void) => {
    const before = memoryInUse();
    for (let call = 0; call < calls; call++) run();
    return memoryInUse() - before;
  };
  warmUp(work, 400);
  const typical = (run: () => void) =>
    quantile(
      Array.from({ length: 9 }, () => growth(run)).filter((bytes) => bytes >= 0),
      0.5,
    );
  return Math.max(0, Math.round((typical(work) - typical(() => {})) / calls));
}
