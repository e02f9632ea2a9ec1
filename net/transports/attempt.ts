import { show } from '../../core/base/support/errors.ts';
import { cancelled, type RoomError } from './errors.ts';

/** Long enough for a relayed link on a lossy network, and about as long as anybody waits. */
const DEFAULT_TIMEOUT_MS = 20_000;
/** Timers overflow above this, and fire at once. */
const MAX_TIMEOUT_MS = 0x7fffffff;

export const pause = (ms: number): Promise<void> => new Promise((resolve) => setTimeout(resolve, ms));

/** One try at connecting: every wait in it ends by one deadline, and a failure undoes all that it had opened. */
export class Attempt {
  private readonly undo: (() => void)[] = [];
  private readonly ended: Promise<void>;
  private readonly signal: AbortSignal | undefined;
  private end: () => void = () => {};
  private failed = false;

  private constructor(signal: AbortSignal | undefined) {
    this.signal = signal;
    this.ended = new Promise((resolve) => {
      this.end = resolve;
    });
  }

  static async run<T>(
    { timeoutMs = DEFAULT_TIMEOUT_MS, signal }: { readonly timeoutMs?: number; readonly signal?: AbortSignal },
    work: (attempt: Attempt) => Promise<T>,
  ): Promise<T> {
    if (typeof timeoutMs !== 'number' || !(timeoutMs > 0))
      throw new RangeError(`timeoutMs must be more than 0, not ${show(timeoutMs)}`);
    if (signal?.aborted) throw cancelled();
    const attempt = new Attempt(signal);
    const timer = setTimeout(attempt.end, Math.min(timeoutMs, MAX_TIMEOUT_MS));
    signal?.addEventListener('abort', attempt.end);
    try {
      return await work(attempt);
    } catch (error) {
      attempt.failed = true;
      for (const undo of attempt.undo.reverse()) undo();
      throw error;
    } finally {
      clearTimeout(timer);
      signal?.removeEventListener('abort', attempt.end);
    }
  }

  /** The result of one step, or `late()` thrown if time runs out first. */
  wait<T>(step: Promise<T>, late: () => RoomError): Promise<T> {
    const failure = this.ended.then(() => Promise.reject(this.signal?.aborted ? cancelled() : late()));
    return Promise.race([step, failure]);
  }

  /** Closes this if the attempt fails. */
  own<T extends { close(): void }>(resource: T): T {
    if (this.failed) resource.close();
    else this.undo.push(() => resource.close());
    return resource;
  }
}
