import { type Monitor, messageOf } from '../support/monitor.ts';
import { createMemoryStore } from './memory.ts';
import { RedisBoards } from './redis-boards.ts';
import { RedisConnection } from './redis-connection.ts';
import { RedisDirectory } from './redis-directory.ts';
import type { Store } from './store.ts';

export async function openStore(redisUrl: string | undefined, monitor: Monitor): Promise<Store> {
  if (redisUrl === undefined) return createMemoryStore();
  const redis = await RedisConnection.open(redisUrl, monitor);
  const [ids, boards] = [new RedisDirectory(redis, monitor), new RedisBoards(redis)];
  const close = (): Promise<void> => {
    ids.close();
    return redis.close();
  };
  try {
    // The read shows now, and not at the first player, whether this account may run scripts.
    await Promise.all([ids.subscribe(), boards.read('')]);
  } catch (error) {
    await close();
    throw new Error(`\`redis\` must allow scripts and channels (${messageOf(error)})`);
  }
  return {
    ids,
    boards,
    isShared: true,
    get isUp() {
      return redis.isUp;
    },
    close,
  };
}
