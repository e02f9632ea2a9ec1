import type { Redis, RedisOptions } from 'ioredis';
import { type Monitor, messageOf } from '../support/monitor.ts';

const RETRY_MS = 200;
const PING_EVERY_MS = 1000;
/** A Redis that is silent for this long is taken for lost, though its socket may look open. */
const SILENCE_MS = 4000;
/** More commands than this under way means that Redis has stalled, and later ones would be stale. */
const MAX_UNDER_WAY = 20_000;

/** Commands fail at once while Redis is away, and are never sent again: what they carry is stale by then. */
const OPTIONS = {
  lazyConnect: true,
  enableOfflineQueue: false,
  maxRetriesPerRequest: 0,
  autoResendUnfulfilledCommands: false,
  autoResubscribe: false,
  connectTimeout: SILENCE_MS,
  socketTimeout: SILENCE_MS,
  retryStrategy: () => RETRY_MS,
} satisfies RedisOptions;

export const ignore = (): void => {};

async function loadRedis(): Promise<typeof Redis> {
  try {
    return (await import('ioredis')).Redis;
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code !== 'ERR_MODULE_NOT_FOUND') throw error;
    throw new Error('`redis` needs the ioredis package; install it with: npm install ioredis');
  }
}

/** Two connections to Redis, one for commands and one for messages. They reconnect by themselves. */
export class RedisConnection {
  isUp = false;
  /** Called each time that both are ready again. */
  onRestored: () => void = ignore;
  readonly commands: Redis;
  readonly subscriber: Redis;
  /** Of every key and channel. Channels are common to all of a Redis's databases, so it has the number. */
  readonly prefix: string;
  private timer: NodeJS.Timeout | undefined;
  private lastError = 'its connection closed';
  private isCorked = false;

  private constructor(RedisClass: typeof Redis, url: string) {
    this.commands = new RedisClass(url, OPTIONS);
    this.subscriber = new RedisClass(url, OPTIONS);
    this.prefix = `tickback:${this.commands.options.db ?? 0}:`;
    for (const redis of this.both) {
      redis.on('error', (error) => {
        this.lastError = messageOf(error);
      });
    }
  }

  static async open(url: string, monitor: Monitor): Promise<RedisConnection> {
    // The URL may hold a password, so no message repeats it.
    if (!/^rediss?:\/\//.test(url) || !URL.canParse(url))
      throw new TypeError('`redis` needs a URL such as redis://127.0.0.1:6379');
    const connection = new RedisConnection(await loadRedis(), url);
    const name = `Redis at ${new URL(url).host}`;
    try {
      await Promise.all(connection.both.map((redis) => redis.connect()));
    } catch {
      for (const redis of connection.both) redis.disconnect();
      throw new Error(`can't use ${name} (${connection.lastError}); start it, or correct \`redis\``);
    }
    connection.watch(name, monitor);
    return connection;
  }

  /** The commands of one turn of the event loop leave in one write, which is most of what each would cost. */
  batched(): Redis {
    const { commands } = this;
    if (commands.commandQueue.length > MAX_UNDER_WAY) throw new Error('Redis has stalled');
    if (this.isUp && !this.isCorked) {
      const { stream } = commands;
      this.isCorked = true;
      stream.cork();
      setImmediate(() => {
        this.isCorked = false;
        stream.uncork();
      });
    }
    return commands;
  }

  async close(): Promise<void> {
    clearInterval(this.timer);
    for (const redis of this.both) redis.removeAllListeners('close');
    // QUIT lets earlier commands finish.
    await this.commands.quit().catch(ignore);
    for (const redis of this.both) redis.disconnect();
  }

  private get both(): Redis[] {
    return [this.commands, this.subscriber];
  }

  private watch(name: string, monitor: Monitor): void {
    this.isUp = true;
    const update = (): void => {
      const isUp = this.both.every(({ status }) => status === 'ready');
      if (isUp === this.isUp) return;
      this.isUp = isUp;
      monitor.log(isUp ? `${name} is back` : `lost ${name} (${this.lastError}); nobody can join until it is back`);
      this.lastError = 'its connection closed';
      if (isUp) this.onRestored();
    };
    for (const redis of this.both) redis.on('ready', update).on('close', update);
    this.timer = setInterval(() => {
      for (const redis of this.both) redis.ping().catch(ignore);
    }, PING_EVERY_MS);
  }
}
