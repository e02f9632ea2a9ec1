import type { RedisConnection } from './redis-connection.ts';
import { type Boards, ENTRY_LIFE_MS, MAX_ENTRIES_READ } from './store.ts';

// A board is a sorted set, and an entry's score is when it lapses. The clock is Redis's, since servers' may differ.
const NOW = `local time = redis.call('TIME') local now = time[1] * 1000 + math.floor(time[2] / 1000)`;
const POST = `${NOW}
  redis.call('ZREMRANGEBYSCORE', KEYS[1], 0, now)
  for _, entry in ipairs(ARGV) do redis.call('ZADD', KEYS[1], now + ${ENTRY_LIFE_MS}, entry) end
  redis.call('PEXPIRE', KEYS[1], ${ENTRY_LIFE_MS})`;
const READ = `${NOW}
  return redis.call('ZRANGEBYSCORE', KEYS[1], now, '+inf', 'LIMIT', 0, ${MAX_ENTRIES_READ})`;
const TAKE = `
  for _, entry in ipairs(ARGV) do if not redis.call('ZSCORE', KEYS[1], entry) then return 0 end end
  return redis.call('ZREM', KEYS[1], unpack(ARGV))`;

export class RedisBoards implements Boards {
  private readonly redis: RedisConnection;

  constructor(redis: RedisConnection) {
    this.redis = redis;
  }

  async post(board: string, entries: readonly string[]): Promise<void> {
    await this.run(POST, board, entries);
  }

  async read(board: string): Promise<string[]> {
    return (await this.run(READ, board, [])) as string[];
  }

  async take(board: string, entries: readonly string[]): Promise<boolean> {
    return (await this.run(TAKE, board, entries)) !== 0;
  }

  private run(script: string, board: string, entries: readonly string[]): Promise<unknown> {
    return this.redis.batched().call('EVAL', [script, 1, `${this.redis.prefix}board:${board}`, ...entries]);
  }
}
