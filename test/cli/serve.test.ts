import { execFile, execFileSync } from 'node:child_process';
import { createHmac } from 'node:crypto';
import { once } from 'node:events';
import { mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { createServer, request } from 'node:http';
import { get } from 'node:https';
import { connect } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { Command } from 'commander';
import { afterAll, describe, expect, test } from 'vitest';
import { addServeCommand } from '../../cli/serve.ts';
import { settingsFiles } from '../../scripts/sample-site.ts';
import { iceAnswer } from '../../server/http/ice.ts';
import { findProgram, repositoryRoot, startSample, startServe, unavailable } from '../browser/support/programs.ts';
import { client, dial, member, PATIENT } from '../server/support.ts';

const folder = mkdtempSync(join(tmpdir(), 'tickback-serve-'));
afterAll(() => rmSync(folder, { recursive: true }));

function write(name: string, content: string) {
  writeFileSync(join(folder, name), content);
  return join(folder, name);
}

const json = async (url: string) => (await fetch(url)).json();

describe('tickback serve', () => {
  test('introduces clients on loopback, outlasts broken ones, and stops cleanly', async (context) => {
    const server = await startServe(context);
    expect(server.url).toMatch(/^http:\/\/127\.0\.0\.1:\d+\/$/);
    expect(await json(`${server.url}ice.json`)).toEqual({ version: 1, iceServers: [], relayOnly: false });
    expect((await fetch(`${server.url}peerjs/peers`)).status).toBe(404);
    const [a, b] = [await client(server.url, 'a'), await client(server.url, 'b')];
    for (const junk of ['{', 'null']) a.socket.send(junk);

    const breaches = [
      (bad) => bad.send({ type: 'OFFER', dst: { toString: 1 } }),
      (bad) => bad.send({ type: 'OFFER', dst: 'b', payload: 'x'.repeat(20_000) }),
      (bad) => Array.from({ length: 2001 }, () => bad.send({ type: 'HEARTBEAT' })),
    ];
    for (const [n, breach] of breaches.entries()) {
      const bad = await client(server.url, `bad${n}`);
      breach(bad);
      await bad.closed;
    }
    a.send({ type: 'OFFER', dst: 'nobody', payload: {} });
    expect(await a.next()).toEqual({ type: 'EXPIRE', src: 'nobody', dst: 'a' });
    a.send({ type: 'OFFER', src: 'forged', dst: 'b', payload: { sdp: 1 } });
    expect(await b.next()).toEqual({ type: 'OFFER', src: 'a', dst: 'b', payload: { sdp: 1 } });
    expect(await server.stop('SIGINT')).toBe(0);
  });

  test('serves a site and ICE settings under a path, to the origins that it is told', async (context) => {
    write('index.html', 'the game');
    const flags = `--path signal --stun stun:127.0.0.1 --turn turn:127.0.0.1:3478 --relay-only --origin https://game.test/play`;
    const { url } = await startServe(context, [...flags.split(' '), '--site', folder], {
      TICKBACK_TURN_SECRET: 'hush',
    });
    expect(url).toMatch(/\/signal\/$/);
    expect(await (await fetch(url)).text()).toBe('the game');
    const answer = await json(`${url}ice.json`);
    expect(answer).toMatchObject({
      iceServers: [{ urls: ['stun:127.0.0.1'] }, { urls: ['turn:127.0.0.1:3478'] }],
      relayOnly: true,
    });
    expect(JSON.stringify(answer)).not.toContain('hush');
    await client(url, 'a', { origin: 'https://game.test' });
    await expect(client(url, 'b', { origin: 'https://other.test' })).rejects.toThrow();
    expect((await fetch(`${url}ice.json`, { headers: { origin: 'https://other.test' } })).status).toBe(403);
  });

  test("serves a site's files and nothing else, whatever is asked", async (context) => {
    mkdirSync(join(folder, 'site/sub'), { recursive: true });
    const files = { 'index.html': 'top', 'sub/index.html': 'inner', 'a+b é.js': '0123456789', '.env': 'hidden' };
    for (const [name, content] of Object.entries(files)) write(`site/${name}`, content);
    write('outside.txt', 'hidden');
    const { url } = await startServe(context, ['--site', join(folder, 'site'), '--path', 'game']);
    async function ask(path: string, headers = {}) {
      const [response] = await once(request(url, { path, headers }).end(), 'response');
      return `${response.statusCode} ${response.headers.location ?? (await response.toArray()).join('').trim()}`;
    }
    const script = '/game/a%2Bb%20%C3%A9.js';
    expect([await ask('/game?x'), await ask('/game/sub'), await ask('/game/sub/')]).toEqual([
      '301 ./game/?x',
      '301 ./sub/',
      '200 inner',
    ]);
    expect(await ask(script, { range: 'bytes=2-4' })).toBe('206 234');
    for (const range of ['bytes=5-2', 'bytes=-3', 'bytes=0-0', 'junk'])
      expect(await ask(script, { range })).toBe('200 0123456789');
    for (const path of [
      '.env',
      '%2eenv',
      '../outside.txt',
      '..%2foutside.txt',
      '%',
      '%00',
      'x'.repeat(5000),
      'index.html/x',
      'metrics',
    ])
      expect(await ask(`/game/${path}`)).toBe('404 Not found');
    expect(await ask('/gamesub/')).toBe('404 Not found');
    write('site/later.txt.gz', 'new');
    expect(await (await fetch(`${url}later.txt.gz`)).text()).toBe('new');
  });

  test('keeps one address from holding its sockets open with no request', async (context) => {
    const { url } = await startServe(context, ['--max-per-address', '2']);
    let closed = 0;
    const sockets = [];
    while (sockets.length < 520) {
      sockets.push(
        connect(Number(new URL(url).port), '127.0.0.1')
          .on('error', () => {})
          .on('close', () => closed++),
      );
      await once(sockets.at(-1), 'connect');
    }
    await expect.poll(() => closed, PATIENT).toBe(6);
    for (const socket of sockets) socket.destroy();
    await expect.poll(async () => (await fetch(url)).status, PATIENT).toBe(200);
  });

  test('takes a hook from a module, turns the relay off, and drains on SIGTERM', async (context) => {
    const hook = write('admit.ts', "export default ({ token }: { token?: string }) => token !== 'banned';");
    const server = await startServe(context, ['--admit', hook, '--no-relay']);
    expect(await (await fetch(server.url)).text()).toBe('Tickback signalling server\n');
    expect(await dial(server.url, { id: 'a', auth: 'banned' }).next()).toMatchObject({ payload: { status: 401 } });
    expect(await dial(server.url, { id: 'a', tickback: '1' }).next()).toMatchObject({ payload: { relayRate: 0 } });
    const [b, c] = [await member(server.url, 'b'), await member(server.url, 'c')];
    b.relay('c', Uint8Array.of(1));
    b.send({ type: 'OFFER', dst: 'c' });
    await expect.poll(() => c.messages, PATIENT).toHaveLength(1);
    expect([await server.stop('SIGTERM'), await c.closed, c.frames]).toEqual([0, 1012, []]);
    expect(server.output()).toMatch(
      /Z refused 127.0.0.1: the token was refused\n.*Z draining 3 connections.*\n.*Z drained\n$/,
    );
  });

  test('serves TLS', async (context) => {
    const openssl = findProgram('openssl') ?? unavailable(context, 'needs openssl, to make a certificate');
    const [cert, key] = [join(folder, 'cert.pem'), join(folder, 'key.pem')];
    const flags = 'req -x509 -newkey rsa:2048 -nodes -subj /CN=test -addext subjectAltName=IP:127.0.0.1'.split(' ');
    execFileSync(openssl, [...flags, '-out', cert, '-keyout', key], { stdio: 'ignore' });
    const { url } = await startServe(context, ['--tls-cert', cert, '--tls-key', key]);
    const trust = { ca: readFileSync(cert) };
    expect((await once(get(`${url}ice.json`, trust), 'response'))[0].statusCode).toBe(200);
    await client(url, 'a', trust);
  });

  test('a TURN password is the HMAC of a name that starts with its expiry', () => {
    const [{ username, credential }] = iceAnswer(
      { turn: ['turn:x'], turnSecret: 's', turnTtl: 600 },
      1_000_500,
    ).iceServers;
    expect(username).toMatch(/^1600:\w+$/);
    expect(credential).toBe(createHmac('sha1', 's').update(username).digest('base64'));
    const fixed = iceAnswer({ turn: ['turn:x'], turnUser: 'u', turnPassword: 'p' }, 0);
    expect(fixed).toMatchObject({ iceServers: [{ username: 'u', credential: 'p' }], ttl: undefined });
  });

  test.each([
    ['--port 70000', 'from 0 to 65535'],
    ['--port 80.5', 'whole number'],
    ['--stun example.test', 'such as stun:'],
    ['--turn turn:x', 'needs credentials'],
    ['--turn turn:x --turn-secret s --turn-user u', 'not both'],
    ['--turn-secret s', 'add --turn'],
    ['--relay-only', 'add --turn'],
    ['--tls-key k', 'both --tls-cert and --tls-key'],
    ['--tls-cert missing --tls-key k', `can't read --tls-cert "missing"`],
    ['--tls-cert LICENSE --tls-key LICENSE', 'PEM certificate'],
    ['--site missing', 'no index.html'],
    ['--path /a*', 'such as /signal'],
    ['--origin game.test', 'address of a site'],
    ['--host=', 'needs an address'],
    ['--trust-proxy nginx', '--trust-proxy takes addresses'],
    ['--redis localhost', '--redis needs a URL'],
    ['--admit missing.js', 'no such --admit module'],
    ['--admit cli/message.ts', 'exports no hook'],
  ])('refuses %s', async (flags, message) => {
    const program = new Command().exitOverride().configureOutput({ writeErr: () => {} });
    addServeCommand(program);
    await expect(program.parseAsync(['serve', ...flags.split(' ')], { from: 'user' })).rejects.toThrow(message);
  });
});

describe('npm start', () => {
  const gltf = (uri: string) => JSON.stringify({ asset: { version: '2.0' }, buffers: [{ uri }] });

  test('serves settings, a model and signalling on one port, and stops cleanly', async (context) => {
    write('my data.bin', 'bytes');
    const server = await startSample(context, '--model', write('a #1 é.gltf', gltf('my%20data.bin')));
    const { network, model } = await json(`${server.url}config.json`);
    expect([network, model.name]).toEqual([{ server: './' }, 'a #1 é.gltf']);
    const modelUrl = new URL(model.url, server.url);
    expect(await (await fetch(modelUrl)).text()).toBe(gltf('my%20data.bin'));
    expect(await (await fetch(new URL('my%20data.bin', modelUrl))).text()).toBe('bytes');
    expect((await fetch(new URL('index.html', modelUrl))).status).toBe(404);
    expect((await fetch(`${server.url}@fs${repositoryRoot}LICENSE`)).status).toBe(403);
    await client(server.url, 'a');
    expect(await server.stop('SIGTERM')).toBe(0);
    expect(server.output()).toMatch(/^Play at /);
  });

  test('a model that will not do is named', () => {
    const using = (file: string) => () => settingsFiles({ server: './' }, file);
    expect(using(join(folder, 'missing.glb'))).toThrow('no such file');
    expect(using(folder)).toThrow('it is a folder');
    expect(using(write('text.glb', 'hello'))).toThrow('not a whole glTF file');
    expect(using(write('short.glb', 'glTF'))).toThrow('not a whole glTF file');
    expect(using(write('lacks.gltf', gltf('lost.bin')))).toThrow('lost.bin');
    expect(using(write('climbs.gltf', gltf('../other.bin')))).toThrow('outside its folder');
  });
});

test.for([['cli/main.ts', 'serve'], ['scripts/start.ts']])(
  '%s says in one line that its port is in use',
  async (args, context) => {
    const other = createServer().listen(0, '127.0.0.1');
    context.onTestFinished(() => void other.close());
    await once(other, 'listening');
    const { port } = other.address();
    const { code, stderr } = await new Promise((resolve) => {
      const command = ['--import', 'tsx', ...args, '--port', `${port}`];
      execFile(process.execPath, command, (error, _, stderr) => resolve({ code: error?.code, stderr }));
    });
    expect([code, stderr]).toEqual([
      1,
      `tickback: port ${port} is in use; stop what uses it, or choose another --port\n`,
    ]);
  },
);
