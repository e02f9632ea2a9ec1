/** Why a page was turned away, and the HTTP status that says so. */
export const REFUSAL_STATUS = {
  malformed: 400,
  token: 401,
  origin: 403,
  address: 429,
  rate: 429,
  full: 503,
  hook: 503,
  store: 503,
  draining: 503,
} as const;

export type RefusalCause = keyof typeof REFUSAL_STATUS;
export type CutOffCause = 'flood' | 'protocol' | 'silent' | 'not-reading';
export type DropCause = 'stale' | 'rate' | 'pairs' | 'room' | 'backlog';

/** Its message is for the page, and says what is wrong with no secret of the server's. */
export class Refusal extends Error {
  readonly reason: RefusalCause;

  constructor(reason: RefusalCause, message: string) {
    super(message);
    this.reason = reason;
  }

  get status(): number {
    return REFUSAL_STATUS[this.reason];
  }
}

/** Clients can cause most lines at will, so each topic is written at most this often. */
const REPEAT_AFTER_MS = 10_000;

export const messageOf = (error: unknown): string => (error instanceof Error ? error.message : String(error));

const toStandardError = (line: string): void => console.error(`${new Date().toISOString()} ${line}`);

/** The server's log, and the counts behind its metrics. */
export class Monitor {
  readonly totals = { connections: 0, signals: 0, relayFrames: 0, relayBytes: 0, matches: 0 };
  readonly refusals: Partial<Record<RefusalCause, number>> = {};
  readonly cutOffs: Partial<Record<CutOffCause, number>> = {};
  readonly drops: Partial<Record<DropCause, number>> = {};
  private readonly write: (line: string) => void;
  private readonly topics = new Map<string, { writtenAt: number; skipped: number }>();

  constructor(write: (line: string) => void = toStandardError) {
    this.write = write;
  }

  log(line: string): void {
    // A client's text must not start a line of its own, or drive the terminal.
    this.write(line.replace(/\p{Cc}+/gu, ' ').slice(0, 400));
  }

  /** For what may happen many times a second. */
  logSparingly(topic: string, line: string): void {
    const now = performance.now();
    const last = this.topics.get(topic);
    if (last && now - last.writtenAt < REPEAT_AFTER_MS) {
      last.skipped++;
      return;
    }
    this.topics.set(topic, { writtenAt: now, skipped: 0 });
    this.log(last?.skipped ? `${line} (and ${last.skipped} more since the last such line)` : line);
  }

  refused({ reason, message }: Refusal, address: string): void {
    this.refusals[reason] = (this.refusals[reason] ?? 0) + 1;
    if (reason !== 'draining') this.logSparingly(reason, `refused ${address}: ${message}`);
  }

  cutOff(cause: CutOffCause, address: string, detail: string): void {
    this.cutOffs[cause] = (this.cutOffs[cause] ?? 0) + 1;
    // Pages go silent all day, and there is nothing to do about it.
    if (cause !== 'silent') this.logSparingly(cause, `cut off ${address}: ${detail}`);
  }

  dropped(cause: DropCause): void {
    this.drops[cause] = (this.drops[cause] ?? 0) + 1;
  }
}
