import { Backoff } from '../transports/backoff.ts';
import type { Alias, RoomTransport } from '../transports/room-transport.ts';
import { hostAliasOf } from '../wire/signalling.ts';

/** A host that reloads its page has this long to come back before another player takes over. */
export const HOST_KEPT_MS = 5000;
const MAX_SEARCH_WAIT_MS = 4000;

/** Keeps track of who the host is. When the host is lost it dials the host's alias, and failing that claims the alias. */
export class HostFinder {
  id: string | undefined;
  private readonly transport: RoomTransport;
  private readonly code: string;
  private readonly backoff = new Backoff(MAX_SEARCH_WAIT_MS);
  private lostAt: number | undefined;
  private hasLeft = false;
  private isSearching = false;

  constructor(transport: RoomTransport, code: string) {
    this.transport = transport;
    this.code = code;
  }

  get lostForMs(): number {
    return this.lostAt === undefined ? 0 : performance.now() - this.lostAt;
  }

  found(id: string): void {
    this.id = id;
    this.lostAt = undefined;
    this.hasLeft = false;
    this.backoff.reset();
  }

  /** The host has said that it is the host no more. */
  forget(): void {
    this.id = undefined;
    this.hasLeft = true;
  }

  /** The host's id, while there is a link to it. */
  get linked(): string | undefined {
    return this.id !== undefined && this.transport.isLinked(this.id) ? this.id : undefined;
  }

  /** Only a page that may host passes `takeOver`. */
  tick(takeOver: ((alias: Alias) => void) | undefined): void {
    if (this.linked !== undefined) {
      this.found(this.linked);
      return;
    }
    this.lostAt ??= performance.now();
    if (!this.isSearching && this.backoff.isDue && this.transport.isOnline) void this.search(takeOver);
  }

  private async search(takeOver: ((alias: Alias) => void) | undefined): Promise<void> {
    this.isSearching = true;
    const mayClaim = takeOver && (this.hasLeft || this.lostForMs > HOST_KEPT_MS);
    const alias = mayClaim ? await this.transport.claimAlias(hostAliasOf(this.code)).catch(() => undefined) : undefined;
    const dialled = alias ? undefined : await this.transport.dialAlias(hostAliasOf(this.code));
    this.isSearching = false;
    if (alias) takeOver?.(alias);
    else if (dialled && 'peer' in dialled) this.id = dialled.peer;
    this.backoff.fail();
  }
}
