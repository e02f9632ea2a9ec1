import { once } from 'node:events';
import { createServer } from 'node:http';
import { mountServer } from 'tickback/server';
import { expect, type TestContext } from 'vitest';
import { WebSocket } from 'ws';
import { decodeRelayFrame, encodeRelayFrame } from '../../net/wire/relay-frame.ts';

export { freePort, startRedis } from '../browser/support/programs.ts';

/** A loaded machine is no failure. */
export const PATIENT = { timeout: 30_000, interval: 20 };
export const pause = (ms: number) => new Promise((resolve) => setTimeout(resolve, ms));

export async function listening(context: TestContext, server = createServer()) {
  await once(server.listen(0, '127.0.0.1'), 'listening');
  context.onTestFinished(() => void server.close().closeAllConnections());
  return `http://127.0.0.1:${server.address().port}/`;
}

/** A server in this process, with metrics, until the test ends. */
export async function mount(context: TestContext, options = {}, server = createServer()) {
  const lines: string[] = [];
  const mounted = await mountServer(server, { metrics: true, log: (line) => lines.push(line), ...options });
  context.onTestFinished(() => mounted.close());
  const url = await listening(context, server);
  return { ...mounted, url, lines, metric: (name: string) => metricAt(url, name) };
}

export async function metricAt(url: string, name: string) {
  const lines = (await (await fetch(`${url}metrics`)).text()).split('\n');
  return Number(lines.find((line) => line.startsWith(`tickback_${name} `))?.split(' ')[1] ?? 0);
}

/** A client of the signalling protocol, with all that it has received. `query` goes into its URL. */
export function dial(url: string, query: Record<string, string>, options = {}) {
  const search = new URLSearchParams({ key: 'peerjs', token: 't', ...query });
  const socket = new WebSocket(`${url.replace('http', 'ws')}peerjs?${search}`, options);
  const [messages, frames, errors] = [[], [], []];
  socket.on('error', (error) => errors.push(error));
  socket.on('message', (data, isBinary) =>
    isBinary ? frames.push(decodeRelayFrame(data)) : messages.push(JSON.parse(data)),
  );
  return {
    socket,
    messages,
    frames,
    closed: new Promise<number>((resolve) => socket.on('close', resolve)),
    send: (message: unknown) => socket.send(JSON.stringify(message)),
    relay: (peer: string, payload: Uint8Array, isDroppable = false) =>
      socket.send(encodeRelayFrame({ peer, isDroppable, payload })),
    async next() {
      await expect.poll(() => messages.length + errors.length, PATIENT).toBeGreaterThan(0);
      if (messages.length === 0) throw errors[0];
      return messages.shift();
    },
  };
}

/** A PeerJS client's socket, once the server has said that it is open. */
export async function client(url: string, id: string, options = {}) {
  const dialled = dial(url, { id }, options);
  expect(await dialled.next()).toEqual({ type: 'OPEN' });
  return dialled;
}

/** The socket of a Tickback page in a room. */
export async function member(url: string, id: string, room = 'ROOM', options = {}) {
  const dialled = dial(url, { id, room, tickback: '1' }, options);
  expect(await dialled.next()).toMatchObject({ type: 'OPEN' });
  return dialled;
}
