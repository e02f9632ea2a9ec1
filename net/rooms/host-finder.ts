import { Backoff } from '../transports/backoff.ts';
import { doorOf } from '../transports/ids.ts';
import type { PeerJsTransport } from '../transports/peerjs/peerjs-transport.ts';
import type { Registration } from '../transports/peerjs/registration.ts';
import { claimDoor } from './room-host.ts';

/** A host that reloads its page has this long to come back before another player takes over. */
const HOST_KEPT_MS = 5000;
const MAX_SEARCH_WAIT_MS = 15_000;

/** Keeps track of who the host is. When the host is lost it knocks at the door, and failing that takes the door. */
export class HostFinder {
  id: string | undefined;
  private readonly mesh: PeerJsTransport;
  private readonly code: string;
  private readonly backoff = new Backoff(MAX_SEARCH_WAIT_MS);
  private lostAt: number | undefined;
  private hasLeft = false;
  private isSearching = false;

  constructor(mesh: PeerJsTransport, code: string) {
    this.mesh = mesh;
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
    return this.id !== undefined && this.mesh.isLinked(this.id) ? this.id : undefined;
  }

  /** Only a page that may host passes `takeOver`. */
  tick(takeOver: ((door: Registration) => void) | undefined): void {
    if (this.linked !== undefined) {
      this.found(this.linked);
      return;
    }
    this.lostAt ??= performance.now();
    if (!this.isSearching && this.backoff.isDue && this.mesh.isOnline) void this.search(takeOver);
  }

  private async search(takeOver: ((door: Registration) => void) | undefined): Promise<void> {
    this.isSearching = true;
    const mayClaim = takeOver && (this.hasLeft || this.lostForMs > HOST_KEPT_MS);
    const door = mayClaim ? await claimDoor(this.mesh, this.code).catch(() => undefined) : undefined;
    const knock = door ? undefined : await this.mesh.knock(doorOf(this.code));
    this.isSearching = false;
    if (door) takeOver?.(door);
    else if (knock && 'peer' in knock) this.id = knock.peer;
    this.backoff.fail();
  }
}
