import { createHash, randomUUID } from 'node:crypto';
import { setTimeout as pause } from 'node:timers/promises';
import { type Monitor, messageOf } from '../support/monitor.ts';
import { LocalDirectory } from './memory.ts';
import { decodeParcel, encodeParcel } from './parcel-codec.ts';
import { ignore, type RedisConnection } from './redis-connection.ts';
import type { Holder, Parcel } from './store.ts';

/** The ids of a server that dies are kept this long for their pages, which come back through another. */
const LEASE_MS = 30_000;
const RENEW_EVERY_MS = 10_000;
/** Few enough that one batch holds up no relayed frame for long. */
const BATCH = 200;
/** After Redis is back, new claims wait this long, so that every server can first put back the ids that it holds. */
const SETTLE_MS = 1500;
const CLAIM_PATIENCE_MS = 4000;
const POLL_MS = 50;

// An id's key holds the hash of its secret, a space, and the channel of its server.

/** Takes a key that is free or has the same secret, and tells a server that had it to let go. */
const CLAIM = `
  local secret, server = string.match(redis.call('GET', KEYS[1]) or '', '^(%S+) (%S+)$')
  if secret and secret ~= ARGV[1] then return 0 end
  if server and server ~= ARGV[2] then redis.call('PUBLISH', server, ARGV[3]) end
  redis.call('SET', KEYS[1], ARGV[1] .. ' ' .. ARGV[2], 'PX', ${LEASE_MS})
  return 1`;
/** Renews or restores each key, and gives the places of those that somebody else has. */
const RENEW = `
  local lost = {}
  for i, key in ipairs(KEYS) do
    if (redis.call('GET', key) or ARGV[i]) == ARGV[i] then redis.call('SET', key, ARGV[i], 'PX', ${LEASE_MS})
    else table.insert(lost, i - 1) end
  end
  return lost`;
const RELEASE = `if redis.call('GET', KEYS[1]) == ARGV[1] then redis.call('DEL', KEYS[1]) end`;

const hashOf = (secret: string): string => createHash('sha256').update(secret).digest('base64url').slice(0, 22);

/** Ids across servers. Each id is a key, which says who holds it, and a channel of the same name, which reaches them. */
export class RedisDirectory extends LocalDirectory {
  private readonly redis: RedisConnection;
  private readonly idPrefix: string;
  /** On it, other servers name the ids that they have taken over from this one. */
  private readonly channel: string;
  private readonly timer = setInterval(() => void this.renew().catch(ignore), RENEW_EVERY_MS);
  private settledAt = 0;

  constructor(redis: RedisConnection, monitor: Monitor) {
    super();
    this.redis = redis;
    this.idPrefix = `${redis.prefix}id:`;
    this.channel = `${redis.prefix}server:${randomUUID()}`;
    redis.subscriber.on('messageBuffer', (channel: Buffer, message: Buffer) => {
      try {
        this.receive(channel.toString(), message);
      } catch (error) {
        monitor.logSparingly('parcel', `a message from Redis could not be used: ${messageOf(error)}`);
      }
    });
    redis.onRestored = () => {
      this.settledAt = performance.now() + SETTLE_MS;
      Promise.all([this.subscribe(), this.renew()]).catch(ignore);
    };
  }

  /** To this server's channel, and that of every id on it. */
  async subscribe(): Promise<void> {
    const { subscriber } = this.redis;
    const batches = this.batches().map((holders) => holders.map(({ id }) => this.idPrefix + id));
    await Promise.all([[this.channel], ...batches].map((channels) => subscriber.subscribe(...channels)));
  }

  override async claim(holder: Holder): Promise<boolean> {
    const { id, secret } = holder;
    // So a page can replace its socket while Redis is away.
    if (this.local(id)) return super.claim(holder);
    const giveUpAt = performance.now() + CLAIM_PATIENCE_MS;
    while (!this.redis.isUp || performance.now() < this.settledAt) {
      if (performance.now() > giveUpAt) throw new Error('Redis is out of reach');
      await pause(POLL_MS);
    }
    const key = this.idPrefix + id;
    if ((await this.redis.batched().eval(CLAIM, 1, key, hashOf(secret), this.channel, id)) !== 1) return false;
    this.redis.subscriber.subscribe(key).catch(ignore);
    return super.claim(holder);
  }

  override release(holder: Holder): void {
    if (this.local(holder.id) !== holder) return;
    this.forget(holder);
    this.redis.commands.eval(RELEASE, 1, this.idPrefix + holder.id, this.leaseOf(holder)).catch(ignore);
  }

  override forget(holder: Holder): void {
    if (this.local(holder.id) !== holder) return;
    super.forget(holder);
    this.redis.subscriber.unsubscribe(this.idPrefix + holder.id).catch(ignore);
  }

  override async forward(to: string, parcel: Parcel): Promise<boolean> {
    if ((await this.redis.batched().publish(this.idPrefix + to, encodeParcel(parcel))) > 0) return true;
    if (performance.now() < this.settledAt) throw new Error('other servers may not be back on Redis yet');
    return false;
  }

  close(): void {
    clearInterval(this.timer);
  }

  private leaseOf({ secret }: Holder): string {
    return `${hashOf(secret)} ${this.channel}`;
  }

  private batches(): Holder[][] {
    const all = [...this.holders.values()];
    return Array.from({ length: Math.ceil(all.length / BATCH) }, (_, n) => all.slice(n * BATCH, (n + 1) * BATCH));
  }

  private async renew(): Promise<void> {
    for (const batch of this.batches()) {
      // One that has left since the batches were made must not get its key back.
      const holders = batch.filter((holder) => this.local(holder.id) === holder);
      const keys = holders.map(({ id }) => this.idPrefix + id);
      const leases = holders.map((holder) => this.leaseOf(holder));
      const lost = (await this.redis.commands.eval(RENEW, keys.length, ...keys, ...leases)) as number[];
      for (const place of lost) holders[place].evict();
    }
  }

  private receive(channel: string, message: Buffer): void {
    if (channel === this.channel) {
      this.local(message.toString())?.evict();
      return;
    }
    const parcel = decodeParcel(message);
    if (parcel) this.local(channel.slice(this.idPrefix.length))?.deliver(parcel);
  }
}
