import { randomText } from '../../net/wire/ids.ts';
import type { MatchTicket } from '../../net/wire/signalling.ts';
import type { Holder, Parcel, Store } from '../store/store.ts';
import type { Monitor } from '../support/monitor.ts';
import { formGroups, type Waiting } from './groups.ts';
import { Postings } from './postings.ts';

/** Tickets that arrive within this time are looked at together. */
const GATHER_MS = 20;
/** A queue with no new ticket is looked at this often, since the ratings that it accepts widen. */
const REVIEW_MS = 1000;
/** Longer than a code that players type, since nobody checks that it is free. */
const CODE_LENGTH = 8;

/** A queue's board is named by all that its pages must agree on. */
type QueueName = [kind: 'queue', size: number, game: string, queue: string];

/** Puts waiting pages together. Every server matches the queues that its own pages are in; the first to take a ticket has it. */
export class Matchmaker {
  private readonly store: Store;
  private readonly monitor: Monitor;
  private readonly postings: Postings;
  /** The queues that are about to be looked at, or are being looked at; and whether once more is needed. */
  private readonly busy = new Map<string, { isDue: boolean }>();
  private readonly timer = setInterval(() => {
    for (const board of this.postings.entries.keys()) void this.review(board);
  }, REVIEW_MS);

  constructor(store: Store, monitor: Monitor) {
    this.store = store;
    this.monitor = monitor;
    this.postings = new Postings(store.boards);
  }

  get size(): number {
    return this.postings.size;
  }

  add(holder: Holder, { game, queue, size, slots, rating, waitedMs }: MatchTicket): void {
    const board = JSON.stringify(['queue', size, game, queue] satisfies QueueName);
    const waiting: Waiting = { id: holder.id, slots, rating, since: Date.now() - waitedMs };
    this.postings.set(holder, board, JSON.stringify(waiting));
    void this.review(board);
  }

  /** Returns whether it was waiting. */
  remove(holder: Holder): boolean {
    return this.postings.remove(holder);
  }

  close(): void {
    clearInterval(this.timer);
    this.postings.close();
  }

  private async review(board: string): Promise<void> {
    const running = this.busy.get(board);
    if (running) {
      running.isDue = true;
      return;
    }
    const review = { isDue: true };
    this.busy.set(board, review);
    while (review.isDue) {
      await new Promise((resolve) => setTimeout(resolve, GATHER_MS));
      review.isDue = false;
      // While the store is away nobody is matched, and the tickets are posted again when it is back.
      if (await this.match(board).catch(() => false)) review.isDue = true;
    }
    this.busy.delete(board);
  }

  /** Returns whether there were groups, in which case a long queue may hold more. */
  private async match(board: string): Promise<boolean> {
    const { boards } = this.store;
    const [, size]: QueueName = JSON.parse(board);
    const queue = (await boards.read(board)).map((entry) => ({ ...(JSON.parse(entry) as Waiting), entry }));
    const groups = formGroups(queue, size, Date.now());
    const takeAndSeat = async (group: typeof queue): Promise<void> => {
      const entries = group.map(({ entry }) => entry);
      if (await boards.take(board, entries)) await this.seat(group);
    };
    await Promise.all(groups.map(takeAndSeat));
    return groups.length > 0;
  }

  private async seat(group: readonly Waiting[]): Promise<void> {
    const { ids } = this.store;
    const code = randomText(CODE_LENGTH);
    this.monitor.totals.matches++;
    const send = async ({ id }: Waiting, place: number): Promise<void> => {
      const parcel: Parcel = { kind: 'matched', assignment: { code, isHost: place === 0 } };
      const local = ids.local(id);
      if (local) local.deliver(parcel);
      else await ids.forward(id, parcel);
    };
    await Promise.all(group.map(send));
  }
}
