import { ABSENT_AFTER_MS, type OutgoingSignal } from '../../net/wire/signalling.ts';
import type { Directory } from '../store/store.ts';
import type { Monitor } from '../support/monitor.ts';
import type { Client } from './client.ts';

const RETRY_MS = 100;
/** What may wait for delivery, of one sender's and of everybody's. */
const MAX_WAITING_SIZE = 262_144;
const MAX_TOTAL_SIZE = 33_554_432;
/** Counted for each message besides its text, so that tiny ones are bounded too. */
const OVERHEAD = 512;

interface WaitingSignal {
  readonly text: string;
  readonly sentAt: number;
}

/** One sender's messages that are not delivered yet, by their receiver. */
interface Outbox {
  size: number;
  readonly lines: Map<string, WaitingSignal[]>;
}

/** Passes offers, answers and candidates on, in order. One for an absent id waits a moment, and then the sender is told. */
export class Signals {
  private readonly ids: Directory;
  private readonly monitor: Monitor;
  private readonly outboxes = new Map<Client, Outbox>();
  private totalSize = 0;

  constructor(ids: Directory, monitor: Monitor) {
    this.ids = ids;
    this.monitor = monitor;
  }

  pass(from: Client, { type, dst, payload }: OutgoingSignal): void {
    this.monitor.totals.signals++;
    const text = JSON.stringify({ type, src: from.id, dst, payload });
    const outbox = this.outboxes.get(from) ?? { size: 0, lines: new Map<string, WaitingSignal[]>() };
    const line = outbox.lines.get(dst);
    const local = this.ids.local(dst);
    const size = text.length + OVERHEAD;
    if (local && !line) {
      local.deliver({ kind: 'text', text });
    } else if (outbox.size + size > MAX_WAITING_SIZE || this.totalSize + size > MAX_TOTAL_SIZE) {
      this.monitor.dropped('backlog');
    } else {
      // A goodbye to somebody who is gone needs no answer, so it is already too old to wait.
      const signal = { text, sentAt: type === 'LEAVE' || type === 'EXPIRE' ? -Infinity : performance.now() };
      this.resize(outbox, size);
      this.outboxes.set(from, outbox);
      if (line) line.push(signal);
      else void this.deliverLine(from, outbox, dst, [signal]);
    }
  }

  private async deliverLine(from: Client, outbox: Outbox, dst: string, line: WaitingSignal[]): Promise<void> {
    outbox.lines.set(dst, line);
    while (line.length > 0) {
      const [{ text, sentAt }] = line;
      const outcome = await this.tryDelivery(dst, text);
      const hasExpired = outcome !== 'delivered' && performance.now() - sentAt >= ABSENT_AFTER_MS;
      // While the store is away nothing is said, since the receiver may well be there.
      const isAbsent = hasExpired && outcome === 'absent' && sentAt > -Infinity;
      if (isAbsent) from.send({ type: 'EXPIRE', src: dst, dst: from.id });
      if (outcome === 'delivered' || hasExpired)
        for (const done of line.splice(0, isAbsent ? line.length : 1))
          this.resize(outbox, -done.text.length - OVERHEAD);
      else await new Promise((resolve) => setTimeout(resolve, RETRY_MS));
    }
    outbox.lines.delete(dst);
    if (outbox.lines.size === 0) this.outboxes.delete(from);
  }

  private async tryDelivery(dst: string, text: string): Promise<'delivered' | 'absent' | 'unknown'> {
    const local = this.ids.local(dst);
    local?.deliver({ kind: 'text', text });
    try {
      return local || (await this.ids.forward(dst, { kind: 'text', text })) ? 'delivered' : 'absent';
    } catch {
      return 'unknown';
    }
  }

  private resize(outbox: Outbox, change: number): void {
    outbox.size += change;
    this.totalSize += change;
  }
}
