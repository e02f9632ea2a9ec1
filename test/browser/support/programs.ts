import { type ChildProcess, spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, mkdtempSync, rmSync } from 'node:fs';
import { createServer } from 'node:net';
import { tmpdir } from 'node:os';
import { delimiter, join } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import type { TestContext } from 'vitest';
import { repositoryRoot } from '../../support/bundle.ts';

import { unavailable } from '../../support/unavailable.ts';

export { repositoryRoot, unavailable };

/** The first of these programs that is on PATH, or that exists if it is a full path. */
export function findProgram(...names: string[]) {
  const folders = [...(process.env.PATH ?? '').split(delimiter), '/usr/sbin', '/sbin'];
  const paths = names.flatMap((name) => (/[/\\]/.test(name) ? [name] : folders.map((folder) => join(folder, name))));
  return paths.find((path) => existsSync(path));
}

export interface Running {
  readonly child: ChildProcess;
  /** What matched `ready`. */
  readonly ready: string;
  /** All that it has printed, on either stream. */
  output(): string;
  /** Signals it, and gives its exit code. */
  stop(signal?: NodeJS.Signals): Promise<number | null>;
}

/** Starts a program and waits until it prints something that matches `ready`. It is stopped when the test ends. */
export async function runUntil(context: TestContext, ready: RegExp, file: string, args: string[], env = {}) {
  const child = spawn(file, args, { cwd: repositoryRoot, env: { ...process.env, ...env }, stdio: 'pipe' });
  const closed = once(child, 'close');
  let output = '';
  const stop: Running['stop'] = async (signal = 'SIGTERM') => {
    child.kill(signal);
    return (await closed)[0];
  };
  context.onTestFinished(async () => void (await stop()));
  return new Promise<Running>((resolve, reject) => {
    for (const stream of [child.stdout, child.stderr]) {
      stream.on('data', (chunk) => {
        output += chunk;
        const match = ready.exec(output);
        if (match) resolve({ child, ready: match[0], output: () => output, stop });
      });
    }
    closed.then(() => reject(new Error(`${args.join(' ')} ended before it was ready:\n${output}`)), reject);
  });
}

async function runServer(context: TestContext, args: string[], env: Record<string, string>) {
  const link = /https?:\/\/\S+(?=\s)/;
  const server = await runUntil(context, link, process.execPath, ['--import', 'tsx', ...args], env);
  return { ...server, url: server.ready };
}

/** The real `npm start` on a free port. `url` is the link that it printed. It watches no files. */
export const startSample = (context: TestContext, ...args: string[]) =>
  runServer(context, ['scripts/start.ts', '--port', '0', '--no-watch', ...args], { NODE_ENV: 'development' });

/** The real `tickback serve` on a free port. `url` is the address that it printed. */
export const startServe = (context: TestContext, args: string[] = [], env: Record<string, string> = {}) =>
  runServer(context, ['cli/main.ts', 'serve', '--port', '0', ...args], env);

/** The PeerServer of the `peer` package, which knows nothing of Tickback. */
export const startStockServer = (context: TestContext, host = '127.0.0.1') =>
  runServer(context, ['test/browser/support/stock-server.ts', host], {});

export async function freePort() {
  const server = createServer();
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const { port } = server.address();
  await once(server.close(), 'close');
  return port;
}

export function scratchFolder(context: TestContext) {
  const folder = mkdtempSync(join(tmpdir(), 'tickback-'));
  context.onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  return folder;
}

/** A real Redis on loopback that saves nothing. */
export async function startRedis(context: TestContext, ...flags: string[]) {
  const program = findProgram('redis-server') ?? unavailable(context, 'needs redis-server');
  const port = await freePort();
  const args = ['--port', `${port}`, '--bind', '127.0.0.1', '--save', '', '--dir', scratchFolder(context), ...flags];
  const start = () => runUntil(context, /Ready to accept/, program, args);
  const redis = {
    url: `redis://127.0.0.1:${port}`,
    running: await start(),
    async restart(awayMs = 0) {
      await redis.running.stop('SIGKILL');
      await setTimeout(awayMs);
      redis.running = await start();
    },
  };
  return redis;
}
