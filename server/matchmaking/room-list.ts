import { hostAliasOf, type ListedRoom, type RoomAdvert } from '../../net/wire/signalling.ts';
import type { Client } from '../hub/client.ts';
import type { Boards } from '../store/store.ts';
import { Postings } from './postings.ts';

const MAX_LISTED = 100;

/** Rooms with a free slot have a board of their own, so that full ones never crowd them out of a read. */
const boardOf = (game: string, isFull: boolean): string => JSON.stringify([isFull ? 'full' : 'open', game]);

/** The rooms that their hosts have listed in public. */
export class RoomList {
  private readonly boards: Boards;
  private readonly postings: Postings;

  constructor(boards: Boards) {
    this.boards = boards;
    this.postings = new Postings(boards);
  }

  get size(): number {
    return this.postings.size;
  }

  add(client: Client, { game, ...advert }: RoomAdvert): void {
    const { id, room: code } = client;
    if (code === undefined || id !== hostAliasOf(code))
      client.cutOff('protocol', 'a listing of a room that it does not host');
    else this.postings.set(client, boardOf(game, advert.freeSlots === 0), JSON.stringify({ code, ...advert }));
  }

  remove(client: Client): void {
    this.postings.remove(client);
  }

  /** Rooms with a free slot come first. */
  async read(game: string): Promise<ListedRoom[]> {
    const boards = await Promise.all([false, true].map((isFull) => this.boards.read(boardOf(game, isFull))));
    // Each entry starts with its code, so sorting keeps a room in its place from one read to the next.
    const entries = boards.flatMap((board) => board.sort()).slice(0, MAX_LISTED);
    // A host that has moved from a server that died has two entries for a moment.
    const rooms = entries.map((entry): ListedRoom => JSON.parse(entry));
    return [...new Map(rooms.map((room) => [room.code, room])).values()];
  }

  close(): void {
    this.postings.close();
  }
}
