import { type Boards, type Directory, type Holder, MAX_ENTRIES_READ, type Parcel, type Store } from './store.ts';

/** The ids on this server. */
export class LocalDirectory implements Directory {
  protected readonly holders = new Map<string, Holder>();

  local(id: string): Holder | undefined {
    return this.holders.get(id);
  }

  async claim(holder: Holder): Promise<boolean> {
    const old = this.holders.get(holder.id);
    if (old && old.secret !== holder.secret) return false;
    this.holders.set(holder.id, holder);
    old?.evict();
    return true;
  }

  release(holder: Holder): void {
    this.forget(holder);
  }

  forget(holder: Holder): void {
    if (this.holders.get(holder.id) === holder) this.holders.delete(holder.id);
  }

  async forward(_to: string, _parcel: Parcel): Promise<boolean> {
    return false;
  }
}

/** Entries need no expiry here, since the server that posted them is this one. */
class MemoryBoards implements Boards {
  private readonly boards = new Map<string, Set<string>>();

  async post(board: string, entries: readonly string[]): Promise<void> {
    const posted = this.boards.get(board) ?? new Set();
    for (const entry of entries) posted.add(entry);
    this.boards.set(board, posted);
  }

  async read(board: string): Promise<string[]> {
    const entries: string[] = [];
    for (const entry of this.boards.get(board) ?? []) if (entries.push(entry) === MAX_ENTRIES_READ) break;
    return entries;
  }

  async take(board: string, entries: readonly string[]): Promise<boolean> {
    const posted = this.boards.get(board);
    if (!posted || !entries.every((entry) => posted.has(entry))) return false;
    for (const entry of entries) posted.delete(entry);
    if (posted.size === 0) this.boards.delete(board);
    return true;
  }
}

export function createMemoryStore(): Store {
  return { ids: new LocalDirectory(), boards: new MemoryBoards(), isUp: true, isShared: false, close: async () => {} };
}
