import type { JoinClient } from '../joining/join-client.ts';
import type { PeerContext } from '../peer/peer-context.ts';
import { decodeMessage, type Message, type MessageOf } from '../protocol/messages.ts';
import { hasChecksum } from '../protocol/packet-checksum.ts';
import type { Refusal } from '../session/session-types.ts';
import {
  FIRST_CHOICE_MS,
  IDLE_HELLO_INTERVAL_MS,
  JOIN_HELLO_INTERVAL_MS,
  SILENT_SOURCE_MS,
} from '../tuning/intervals.ts';
import { MAX_CONTACTS, MAX_HOPS } from '../tuning/limits.ts';
import type { SpectatorFollower } from './spectator-follower.ts';
import { SpectatorSource } from './spectator-source.ts';

/** How many peers are asked at once: at first one, so that few connections are opened, then a few, and then all. */
const SEARCH_WIDTHS = [1, 4];
const STANDBY_POLL_INTERVAL_MS = 1000;
const SILENT_STANDBY_MS = 3500;
/** After a farewell, the match is taken to be over if no player is found in this time. */
const LAST_SEARCH_MS = 3000;

const GOODBYE: Message = { kind: 'goodbye', moved: false, packet: undefined };

/**
 * Finds a spectator its source, and keeps a player in reserve. When the source goes, the standby takes over within one
 * round trip, which the spectator's buffer covers.
 */
export class SourceSearch<State, Input> {
  readonly client: JoinClient<State, Input>;
  /** The players, as a source last listed them. */
  players: readonly string[] = [];
  readonly #context: PeerContext<State, Input>;
  readonly #follower: SpectatorFollower<State, Input>;
  /** The peers that have said farewell since a source last showed that the match goes on. */
  readonly #finished = new Set<string>();
  #standby: SpectatorSource | undefined;
  /** The source that it has just left, whose farewell may still be arriving. */
  #former: SpectatorSource | undefined;
  /** When it began to look for a source. Undefined while it has a good one. */
  #searchStartedAt: number | undefined;
  /** When the first of those farewells came, and the last frame that was known then. */
  #farewellAt = Infinity;
  #farewellHead = 0;

  constructor(
    context: PeerContext<State, Input>,
    client: JoinClient<State, Input>,
    follower: SpectatorFollower<State, Input>,
  ) {
    this.#context = context;
    this.client = client;
    this.#follower = follower;
  }

  /**
   * The spectators between this one and a player, itself included. Those that feed each other in a loop count up to the
   * most, and so find out that they have no player.
   */
  get hops(): number {
    const { source } = this.#follower;
    return !source || source.isLost() ? MAX_HOPS : Math.min(MAX_HOPS, source.hops + 1);
  }

  /** Whether the match is over, and no more of its inputs will come. */
  get hasLastInputs(): boolean {
    const { source, needsSnapshot, timeline, head } = this.#follower;
    const isHeard = this.#context.now - (source?.heardAt ?? -Infinity) < SILENT_SOURCE_MS;
    return this.isMatchOver && !(isHeard && !needsSnapshot && timeline.known < head);
  }

  /** Whether the players have left, as far as can be known. */
  get isMatchOver(): boolean {
    const searchedMs = this.#context.now - this.#farewellAt;
    if (searchedMs < 0) return false;
    const allHaveLeft = this.players.every((id) => this.#finished.has(id));
    return allHaveLeft || this.#follower.source?.status === 'over' || searchedMs > LAST_SEARCH_MS;
  }

  /** Returns false for a packet that is not an answer to this spectator. */
  receive(from: string, packet: Uint8Array): boolean {
    if (!this.client.contacts.ids.includes(from) || !hasChecksum(packet, this.client.nonce)) return false;
    const message = decodeMessage(packet);
    if (message.kind === 'verdict') this.#receiveVerdict(from, message);
    else if (message.kind === 'feed') this.#receiveFeed(from, message);
    else if (message.kind === 'chunk' && from === this.#follower.source?.id) this.#follower.receiveChunk(message);
    return true;
  }

  /** Returns a refusal once the spectator has no hope of a source. */
  update(): Refusal | undefined {
    const { source } = this.#follower;
    if (this.#standby?.isLost(SILENT_STANDBY_MS)) this.#standby = undefined;
    if (source?.isLost() && this.#standby) this.#switchTo(this.#standby);
    this.#standby?.poll({ ...this.#follower.nextPoll, standby: true }, STANDBY_POLL_INTERVAL_MS);
    if (this.#needsSource()) return this.#search();
    this.#searchStartedAt = undefined;
    this.client.refusal = undefined;
    if (!this.#standby) this.#askForStandby();
    return undefined;
  }

  /** Gives up on a source that did not deliver a snapshot. */
  dropSource(): void {
    if (this.#follower.source) this.#follower.source.isAbandoned = true;
  }

  close(): void {
    for (const source of [this.#follower.source, this.#standby]) source?.send(GOODBYE);
  }

  /** Sends a peer to the back of the list, and puts those that it recommended first. */
  #postpone(id: string, referrals: readonly string[] = []): void {
    const { contacts } = this.client;
    const others = contacts.ids.filter((other) => other !== id);
    contacts.ids = referrals;
    contacts.add([...others.slice(0, MAX_CONTACTS - referrals.length - 1), id]);
  }

  #needsSource(): boolean {
    const { source } = this.#follower;
    return !source || source.isLost() || source.status === 'crowded';
  }

  #search(): Refusal | undefined {
    const { client } = this;
    const { now } = this.#context;
    const { source } = this.#follower;
    if (this.#searchStartedAt === undefined && source) this.#postpone(source.id);
    this.#searchStartedAt ??= now;
    // One that has been watching is in a hurry, and does not begin with a single peer.
    const round = Math.floor((now - this.#searchStartedAt) / FIRST_CHOICE_MS) + (source ? 1 : 0);
    const ids = client.candidates(this.#searchStartedAt).slice(0, SEARCH_WIDTHS[round]);
    client.ask(ids, { role: 'watch' }, this.isMatchOver ? IDLE_HELLO_INTERVAL_MS : JOIN_HELLO_INTERVAL_MS);
    // A player that has gone on to another match refuses it, while the others may still be playing this one.
    const stands = this.#farewellAt === Infinity && client.refusedForMs >= (source ? LAST_SEARCH_MS : 0);
    return stands ? client.refusal : undefined;
  }

  #askForStandby(): void {
    const { nonce, contacts } = this.client;
    const others = this.players.filter((id) => id !== this.#follower.source?.id && contacts.ids.includes(id));
    if (others.length === 0 || this.#follower.needsSnapshot) return;
    // The nonce spreads a crowd over the players.
    const turn = nonce + Math.floor(this.#context.now / SILENT_SOURCE_MS);
    this.client.ask([others[turn % others.length]], { role: 'standby' }, IDLE_HELLO_INTERVAL_MS);
  }

  #receiveVerdict(from: string, message: MessageOf<'verdict'>): void {
    const { client } = this;
    if (message.verdict === 'full') {
      this.#postpone(from, message.contacts);
      return;
    }
    client.receiveVerdict(from, message);
    if (message.verdict !== 'accepted') return;
    const accepted = new SpectatorSource(this.#context, from, client.nonce);
    if (this.#needsSource()) this.#switchTo(accepted);
    else if (from === this.#follower.source?.id || from === this.#standby?.id) return;
    else if (!this.#standby && this.players.includes(from)) this.#standby = accepted;
    else accepted.send(GOODBYE);
  }

  #switchTo(next: SpectatorSource): void {
    const { source } = this.#follower;
    if (next.id === this.#standby?.id) this.#standby = undefined;
    if (source && source.id !== next.id) {
      source.send(GOODBYE);
      this.#former = source;
    }
    next.wake();
    this.#follower.follow(next);
  }

  #receiveFeed(from: string, feed: MessageOf<'feed'>): void {
    const follower = this.#follower;
    const source = [follower.source, this.#standby, this.#former].find((each) => each?.id === from);
    if (!source) return;
    source.receive(feed);
    const isCurrent = source === follower.source;
    if (isCurrent) follower.receiveFeed(feed);
    else if (feed.status === 'leaving') follower.receiveFarewell(feed);
    if (source.hasFinished) this.#finished.add(from);
    if (feed.players) this.client.contacts.add(feed.players);
    if (!isCurrent) return;
    this.players = source.players;
    if (source.hasFinished) {
      this.#farewellAt = Math.min(this.#farewellAt, this.#context.now);
      this.#farewellHead = Math.max(follower.head, feed.head);
    } else if (!source.isLost() && (feed.hops === 0 || feed.head > this.#farewellHead)) {
      // A spectator that has yet to hear of the end is no sign that the match goes on, unless it has later frames.
      this.#farewellAt = Infinity;
      this.#finished.clear();
    }
  }
}
