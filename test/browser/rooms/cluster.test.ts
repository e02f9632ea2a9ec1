import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, type TestContext, test } from 'vitest';
import { metricAt } from '../../server/support.ts';
import { codeBlocks } from '../../support/markdown.ts';
import {
  findProgram,
  freePort,
  launchBrowser,
  repositoryRoot,
  runUntil,
  scratchFolder,
  servePage,
  startRedis,
  startServe,
  unavailable,
} from '../support/index.ts';
import { enter, finish, gather, playOn, untilLinks } from './play.ts';

/** Runs the manual's own configuration, with this test's ports. */
async function startNginx(context: TestContext, upstreams: string[]) {
  const program = findProgram('nginx') ?? unavailable(context, 'needs nginx, from the nginx-light package');
  const [folder, port] = [scratchFolder(context), await freePort()];
  const manual = codeBlocks(join(repositoryRoot, 'docs/deployment.md')).find(({ tags }) => tags[0] === 'nginx').code;
  const temporary = ['client_body', 'proxy', 'fastcgi', 'uwsgi', 'scgi'].map((kind) => `${kind}_temp_path ${folder};`);
  const hosts = upstreams.map((url) => new URL(url).host);
  const config = manual
    .replace(/(?<=server )[\d.]+:9000/g, () => hosts.shift())
    .replace(/listen .*;/, `listen 127.0.0.1:${port};`)
    .replace(/ssl_.*;/g, '')
    .replace(/worker_rlimit_nofile .*;/, '')
    .replace('http {', `http { access_log off; ${temporary.join(' ')}`);
  writeFileSync(join(folder, 'nginx.conf'), `daemon off; pid ${folder}/pid; error_log stderr notice;\n${config}`);
  await runUntil(context, /start worker process/, program, ['-e', 'stderr', '-c', join(folder, 'nginx.conf')]);
  return `http://127.0.0.1:${port}/signal/`;
}

test('behind nginx, matches outlive the death of each server, a restart of Redis, and a drain', {
  timeout: 240_000,
}, async (context) => {
  const redis = await startRedis(context);
  const start = (...more: string[]) =>
    startServe(context, ['--redis', redis.url, '--path', '/signal', '--trust-proxy', 'loopback', '--metrics', ...more]);
  const [url, chromium, ...servers] = await Promise.all([
    servePage(context, 'test/browser/rooms/page.ts'),
    launchBrowser(context),
    start(),
    start(),
  ]);
  const options = {
    server: await startNginx(
      context,
      servers.map((server) => server.url),
    ),
  };
  const openPair = async (query: string) => [await chromium.open(url + query), await chromium.open(url + query)];
  const matches = [await openPair(''), await openPair('?no-webrtc')];
  const newcomer = await chromium.open(url);
  const codes = [await gather(matches[0], options), (await enter(matches[1][0], options)).code];
  // nginx takes turns, and the host has just had two of them.
  await fetch(`${options.server}peerjs/health`);
  await enter(matches[1][1], options, codes[1]);
  await untilLinks(matches[0], 'direct');
  await untilLinks(matches[1], 'relay');
  // The relayed pair has one page on each server, so its frames cross Redis.
  for (const server of servers) expect(await metricAt(server.url, 'relay_pairs')).toBe(1);
  expect((await fetch(`${options.server}metrics`)).status).toBe(403);

  async function survive(fault: string, cause: () => Promise<unknown>) {
    const causedAt = performance.now();
    await cause();
    for (const code of codes) {
      await expect
        .poll(() => enter(newcomer, { ...options, spectate: true }, code), { timeout: 60_000 })
        .toEqual({ code });
      await newcomer.evaluate('probe.session?.close(); probe.room.leave()');
    }
    console.log(`${fault}: both rooms joined after ${Math.round(performance.now() - causedAt)} ms`);
    await Promise.all(matches.map((pages) => playOn(pages, [0, 1], 5)));
  }

  async function replace(n: number) {
    servers[n] = await start('--port', new URL(servers[n].url).port);
  }

  await survive('Redis restarted', () => redis.restart(1000));
  for (const n of [0, 1]) {
    await survive(`server ${n} killed`, () => servers[n].stop('SIGKILL'));
    await replace(n);
  }
  await survive('server 0 drained', () => servers[0].stop('SIGTERM'));

  for (const pages of matches) {
    await finish(pages);
    const ends = await Promise.all(pages.map((page) => page.evaluate('[probe.drops, probe.room.isHost]')));
    expect(ends).toEqual([
      [0, true],
      [0, false],
    ]);
  }
});
