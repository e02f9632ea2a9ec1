import { type Boards, ENTRY_LIFE_MS, type Holder } from '../store/store.ts';

/** Two renewals in a row may fail. */
const RENEW_EVERY_MS = ENTRY_LIFE_MS / 3;

/** The store is away, and the next renewal puts things right. */
const leaveToRenewal = (): void => {};

/** What this server's connections have on boards, one entry each. It posts them again until they are removed. */
export class Postings {
  private readonly boards: Boards;
  private readonly posted = new Map<Holder, { readonly board: string; readonly entry: string }>();
  private readonly timer = setInterval(() => this.renew(), RENEW_EVERY_MS);

  constructor(boards: Boards) {
    this.boards = boards;
  }

  get size(): number {
    return this.posted.size;
  }

  /** This server's entries, by their board. */
  get entries(): Map<string, string[]> {
    const entries = new Map<string, string[]>();
    for (const { board, entry } of this.posted.values()) {
      if (!entries.has(board)) entries.set(board, []);
      entries.get(board)?.push(entry);
    }
    return entries;
  }

  set(holder: Holder, board: string, entry: string): void {
    this.remove(holder);
    this.posted.set(holder, { board, entry });
    this.boards.post(board, [entry]).catch(leaveToRenewal);
  }

  /** Returns whether there was one. */
  remove(holder: Holder): boolean {
    const posting = this.posted.get(holder);
    if (posting) this.boards.take(posting.board, [posting.entry]).catch(leaveToRenewal);
    return this.posted.delete(holder);
  }

  close(): void {
    clearInterval(this.timer);
  }

  private renew(): void {
    for (const [board, entries] of this.entries) this.boards.post(board, entries).catch(leaveToRenewal);
  }
}
