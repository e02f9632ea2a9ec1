import { hashValue } from '../../core/base/state/hash.ts';
import { type Snapshot, snapshotChecksum } from '../../core/base/state/snapshot.ts';
import type { PeerContext } from '../peer/peer-context.ts';
import { compressSnapshot } from '../protocol/compression.ts';
import { FRAME_TOPIC, LATEST_TOPIC } from '../protocol/constants.ts';
import { encodeRun, framesPerPacket } from '../protocol/input-run.ts';
import type { MessageOf } from '../protocol/messages.ts';
import {
  CONGESTED_DELAY_MS,
  CONGESTED_FEED_INTERVAL_MS,
  CROWDED_GRACE_MS,
  SHARE_SNAPSHOT_MS,
} from '../tuning/intervals.ts';
import { CHUNK_BYTES, MAX_FAREWELL_FEEDS, MAX_LEAD_FRAMES } from '../tuning/limits.ts';
import type { Client, JoinHost } from './join-server.ts';
import { encodeWelcome } from './welcome.ts';

type Feed = MessageOf<'feed'>;
type Poll = MessageOf<'poll'>;

/** A recent snapshot, so that all clients share the work of hashing and compressing it. */
interface SharedSnapshot<State> {
  readonly snapshot: Snapshot<State>;
  readonly generation: number;
  readonly takenAt: number;
  checksum?: number;
  data?: Uint8Array;
}

/** Serves a peer's snapshots and confirmed inputs to the joiners and spectators that it has accepted. */
export class FeedServer<State, Input> {
  readonly #context: PeerContext<State, Input>;
  #shared: SharedSnapshot<State> | undefined;

  constructor(context: PeerContext<State, Input>) {
    this.#context = context;
  }

  encodeTopic(client: Client, topic: number, { mesh }: JoinHost<State, Input>): Uint8Array | undefined {
    const { generation } = this.#context.timeline;
    if (topic !== LATEST_TOPIC)
      return client.generation === generation
        ? mesh && encodeWelcome(mesh.roster, client, topic - FRAME_TOPIC)
        : undefined;
    const shared = this.#share();
    client.generation = generation;
    shared.data ??= compressSnapshot(shared.snapshot);
    return shared.data;
  }

  answerPoll(client: Client, poll: Poll, host: JoinHost<State, Input>): void {
    const { now } = this.#context;
    const { mesh, players } = host;
    client.lastPoll = poll;
    if (mesh && mesh.roster.uplinkDelayMs > CONGESTED_DELAY_MS && now - client.fedAt < CONGESTED_FEED_INTERVAL_MS)
      return;
    client.fedAt = now;
    const wantsInputs = !poll.standby && now - client.crowdedSince < CROWDED_GRACE_MS;
    const { feed } = this.#feed(client, poll, host, wantsInputs ? host.head : poll.frame);
    const status = now >= client.crowdedSince ? 'crowded' : feed.status;
    const news = hashValue(players) === poll.playersHash ? undefined : players;
    this.#context.send(client.id, { ...feed, status, players: news }, client.nonce);
  }

  /** Sends a client the inputs that it lacks, and says who plays on. No poll will be answered, so it uses both lanes. */
  sayFarewell(client: Client, host: JoinHost<State, Input>): void {
    let poll = client.lastPoll;
    for (let count = 0; poll && count < MAX_FAREWELL_FEEDS; count++) {
      const { feed, end } = this.#feed(client, poll, host, host.head);
      for (const lane of ['unreliable', 'reliable'] as const)
        this.#context.send(client.id, { ...feed, status: 'leaving' }, client.nonce, lane);
      poll = feed.status !== 'lost' && end < host.head ? { ...poll, frame: end } : undefined;
    }
  }

  /** A feed of the inputs from the poll's frame toward `limit`, and the frame at which they end. */
  #feed(
    client: Client,
    { stream, askedAt, frame: start }: Poll,
    host: JoinHost<State, Input>,
    limit: number,
  ): { feed: Feed; end: number } {
    const { queues, layout, generation, oldest } = this.#context.timeline;
    const { head, hops, players, isOver } = host;
    const leadsOn = client.generation === generation && start >= oldest && start <= head + MAX_LEAD_FRAMES;
    let count = Math.max(0, Math.min(limit - start, framesPerPacket(layout, queues.length)));
    const encode = (): Uint8Array[] => (leadsOn ? queues.map((queue) => encodeRun(queue, start, start + count)) : []);
    let inputs = encode();
    // A feed should fit one datagram. Its first frame is one that the client has, so it takes two to move on.
    while (count > 3 && inputs.reduce((bytes, run) => bytes + run.length, 0) > CHUNK_BYTES) {
      count >>= 1;
      inputs = encode();
    }
    const shared = this.#share();
    shared.checksum ??= snapshotChecksum(shared.snapshot);
    const status = !leadsOn ? 'lost' : isOver ? 'over' : 'live';
    const { snapshot, checksum } = shared;
    return {
      feed: {
        kind: 'feed',
        stream,
        askedAt,
        status,
        hops,
        head,
        start,
        inputs,
        frame: snapshot.frame,
        checksum,
        players,
      },
      end: start + count,
    };
  }

  #share(): SharedSnapshot<State> {
    const { now, timeline } = this.#context;
    const { confirmed, generation } = timeline;
    if (this.#shared?.generation !== generation || now - this.#shared.takenAt > SHARE_SNAPSHOT_MS)
      this.#shared = { snapshot: confirmed, generation, takenAt: now };
    return this.#shared;
  }
}
