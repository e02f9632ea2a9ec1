// The load test: the built `tickback serve` on loopback, alone on memory and as two servers on Redis.
import { execFileSync, fork } from 'node:child_process';
import { once } from 'node:events';
import { setTimeout as pause } from 'node:timers/promises';
import { Redis } from 'ioredis';
import { findProgram, repositoryRoot, runUntil, startRedis } from '../../browser/support/programs.ts';
import { withCleanUp } from '../clean-up.ts';
import type { Figures } from '../measure.ts';

/** For each server. A room is three connections. */
const ROOMS = 5000;
/** Long enough for two heartbeats of each connection, and for a renewal of every id on Redis. */
const HOLD_MS = 11_000;
const MATCHING_MS = 4000;
const PAIR_STEP = 25;
const RELAY_MS = 2000;
const WARM_UP_MS = 5000;
const MAX_DELAY_MS = 5;
const FLAGS = ['--port', '0', '--metrics', '--max-clients', '20000', '--max-relay-pairs', '5000'];

async function cpuSecondsOf(redisUrl: string) {
  const redis = new Redis(redisUrl);
  const info = await redis.info('cpu');
  redis.disconnect();
  return sum([...info.matchAll(/^used_cpu_(?:sys|user):([\d.]+)/gm)].map(([, seconds]) => Number(seconds)));
}

async function startServers(context, count: number) {
  const redis = count > 1 ? await startRedis(context) : undefined;
  const args = ['dist/cli/main.js', 'serve', ...FLAGS, ...(redis ? ['--redis', redis.url] : [])];
  const start = async () => {
    const server = await runUntil(context, /http:\S+(?=\s)/, process.execPath, args, { NODE_ENV: 'production' });
    context.onTestFinished(() => server.stop('SIGKILL'));
    return server.ready;
  };
  const urls = await Promise.all(Array.from({ length: count }, start));
  const read = (name: string) =>
    Promise.all(
      urls.map(async (url) =>
        Number(new RegExp(`^${name} (.*)`, 'm').exec(await (await fetch(`${url}metrics`)).text())[1]),
      ),
    );
  const cpuSeconds = async () => sum(await read('process_cpu_seconds_total'));
  return { urls, read, cpuSeconds, redisSeconds: async () => (redis ? cpuSecondsOf(redis.url) : 0) };
}

function startGenerator(context) {
  const child = fork(new URL('generator.ts', import.meta.url), { serialization: 'advanced' });
  const exited = once(child, 'exit');
  context.onTestFinished(() => child.kill() && exited);
  return async (...task: unknown[]) => {
    child.send(task);
    const [answer] = await Promise.race([once(child, 'message'), exited]);
    if (typeof answer !== 'object' || !answer)
      throw new Error('the load generator failed; it needs `ulimit -Hn` above 16,000');
    return answer.result;
  };
}

const sum = (values: number[]) => values.reduce((a, b) => a + b, 0);

async function measureRooms(context, count: number): Promise<Figures> {
  const { urls, read, cpuSeconds } = await startServers(context, count);
  const generators = urls.map(() => startGenerator(context));
  await Promise.all(generators.map((run, n) => run('holdRooms', urls[n], urls[(n + 1) % count], ROOMS)));
  const before = await cpuSeconds();
  await pause(HOLD_MS);
  const cores = ((await cpuSeconds()) - before) / (HOLD_MS / 1000) / count;
  return {
    rooms: { value: sum(await Promise.all(generators.map((run) => run('countRooms')))), unit: 'rooms' },
    clients: { value: sum(await read('tickback_clients')), unit: 'connections' },
    megabytes: { value: Math.max(...(await read('process_resident_memory_bytes'))) / 1e6, unit: 'MB a server' },
    idleCores: { value: cores, unit: 'cores a server' },
  };
}

async function measureMatches(context, count: number): Promise<Figures> {
  const { urls, cpuSeconds } = await startServers(context, count);
  const run = startGenerator(context);
  await run('makeMatches', urls, MATCHING_MS / 2);
  await pause(500);
  const before = await cpuSeconds();
  const matches = await run('makeMatches', urls, MATCHING_MS);
  return {
    matchesPerSecond: { value: matches / (MATCHING_MS / 1000), unit: 'matches/s' },
    matchMilliseconds: { value: (1000 * ((await cpuSeconds()) - before)) / matches, unit: 'ms of CPU' },
  };
}

/** Adds pairs until two steps in a row are too slow, and gives the most that were not. */
async function measureRelay(context, count: number): Promise<Figures> {
  const { urls, cpuSeconds, redisSeconds } = await startServers(context, count);
  const run = startGenerator(context);
  await run('relay', urls, 2 * PAIR_STEP, WARM_UP_MS);
  let best = { pairs: 0, cores: 0, redisCores: 0 };
  for (let pairs = 2 * PAIR_STEP, failures = 0; failures < 2; pairs += PAIR_STEP) {
    const [before, redisBefore, startedAt] = [await cpuSeconds(), await redisSeconds(), performance.now()];
    const { p99, share } = await run('relay', urls, pairs, RELAY_MS);
    const seconds = (performance.now() - startedAt) / 1000;
    const cores = ((await cpuSeconds()) - before) / seconds;
    // A generator that falls behind would make the server look better than it is.
    const passes = p99 <= MAX_DELAY_MS && share > 0.99;
    failures = passes ? 0 : failures + 1;
    if (passes) best = { pairs, cores, redisCores: ((await redisSeconds()) - redisBefore) / seconds };
    if (process.env.TICKBACK_CONSOLE) console.error(`${pairs} pairs: ${p99.toFixed(2)} ms, ${cores.toFixed(2)} cores`);
  }
  return {
    relayPairs: { value: best.pairs, unit: 'pairs' },
    relayCores: { value: best.cores, unit: 'cores in all' },
    ...(count > 1 && { relayRedisCores: { value: best.redisCores, unit: 'cores' } }),
  };
}

export async function runLoadTest(): Promise<Figures> {
  execFileSync(process.execPath, ['scripts/build-sdk.mjs'], { cwd: repositoryRoot });
  const hasRedis = findProgram('redis-server') !== undefined;
  if (!hasRedis) console.error('There is no redis-server, so two servers are not measured.');
  const figures: Figures = {};
  for (const [name, count] of Object.entries(hasRedis ? { one: 1, two: 2 } : { one: 1 })) {
    for (const measure of [measureRooms, measureMatches, measureRelay]) {
      const measured = await withCleanUp((context) => measure(context, count));
      for (const [key, figure] of Object.entries(measured)) figures[`server.${name}.${key}`] = figure;
    }
  }
  return figures;
}
