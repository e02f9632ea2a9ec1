// A process that loads servers. It is told a task's name and arguments, and answers with the result.
import { once } from 'node:events';
import { get } from 'node:http';
import { setTimeout as pause } from 'node:timers/promises';
import type { WebSocket } from 'ws';
import { encodeRelayFrame } from '../../../net/wire/relay-frame.ts';
import { quantile } from '../measure.ts';
import { connect, inLoops, next, openRoom, randomId } from './client.ts';

const HEARTBEAT_MS = 5000;
const FRAME_MS = 1000 / 60;
/** A link's header, and a typical packet of inputs. */
const PAYLOAD_BYTES = 5 + 12;

const held: WebSocket[] = [];
const senders: { socket: WebSocket; frame: Buffer; dueAt: number }[] = [];
let delays: number[] = [];

function keepBeating() {
  let turn = 0;
  const beatsATick = () => Math.ceil((held.length * 10) / HEARTBEAT_MS);
  setInterval(() => {
    for (let n = beatsATick(); n > 0; n--) held[turn++ % held.length].send('{"type":"HEARTBEAT"}');
  }, 10);
}

async function addPair(urls: string[]) {
  const [room, ...ids] = [randomId(), randomId(), randomId()];
  // With two servers, every pair has one end on each, which is the dearest case.
  const sockets = await Promise.all(ids.map((id, n) => connect(urls[n % urls.length], id, room)));
  sockets.forEach((socket, n) => {
    const frame = Buffer.from(
      encodeRelayFrame({ peer: ids[1 - n], isDroppable: true, payload: new Uint8Array(PAYLOAD_BYTES) }),
    );
    socket.on('message', (data: Buffer) => delays.push(performance.now() - data.readDoubleLE(data.length - 8)));
    senders.push({ socket, frame, dueAt: 0 });
  });
}

/** Each sender sends at 60 Hz, at a phase of its own. */
async function sendFor(ms: number) {
  const startedAt = performance.now();
  for (const sender of senders) sender.dueAt = startedAt + Math.random() * FRAME_MS;
  let sent = 0;
  for (let now = startedAt; now < startedAt + ms; now = await pause(1).then(() => performance.now())) {
    for (const sender of senders) {
      if (sender.dueAt > now) continue;
      sender.dueAt += FRAME_MS;
      sender.frame.writeDoubleLE(performance.now(), sender.frame.length - 8);
      sender.socket.send(sender.frame);
      sent++;
    }
  }
  await pause(100);
  return sent;
}

const tasks = {
  /** Opens rooms whose hosts are on the first server and whose guests are on the second, and keeps them. */
  async holdRooms(hostUrl: string, guestUrl: string, rooms: number) {
    keepBeating();
    let opened = 0;
    await inLoops(
      30,
      async () => opened++ < rooms && held.push(...(await openRoom(hostUrl, guestUrl, randomId()))) > 0,
    );
  },

  /** Those whose three connections are all still open. */
  countRooms: () =>
    held.filter((_, n) => n % 3 === 0 && held.slice(n, n + 3).every(({ readyState }) => readyState === 1)).length,

  /** Whole quick matches: each page queues and fetches ice.json, and each pair opens its room and leaves. */
  async makeMatches(urls: string[], ms: number) {
    const endAt = performance.now() + ms;
    const ticket = JSON.stringify({ type: 'QUEUE', payload: { game: 'g', queue: '', size: 2, slots: 1, waitedMs: 0 } });
    const firstOfPair = new Map<string, string>();
    let matches = 0;
    const seek = async (loop: number) => {
      const url = urls[loop % urls.length];
      const socket = await connect(url, randomId());
      socket.send(ticket);
      const { code } = (await next(socket, 'MATCHED')).payload;
      await once((await once(get(`${url}ice.json`), 'response'))[0].resume(), 'end');
      const other = firstOfPair.get(code);
      if (other) for (const each of await openRoom(other, url, code)) each.close();
      else firstOfPair.set(code, url);
      if (other && performance.now() < endAt) matches++;
      socket.close();
      return performance.now() < endAt;
    };
    // The last page may be left with no partner, so the loops are not awaited.
    inLoops(200, seek).catch(() => {});
    await pause(ms);
    return matches;
  },

  /** The 99th percentile of the time from a send to its arrival. A frame that never arrives counts as infinitely late. */
  async relay(urls: string[], pairs: number, ms: number) {
    while (senders.length < 2 * pairs) await addPair(urls);
    await sendFor(ms / 4);
    delays = [];
    const sent = await sendFor(ms);
    const p99 = quantile([...delays, ...Array(Math.max(0, sent - delays.length)).fill(Infinity)], 0.99);
    return { p99, share: sent / ((senders.length * ms) / FRAME_MS) };
  },
};

process.on('message', async ([name, ...args]: [keyof typeof tasks, ...unknown[]]) => {
  process.send({ result: await tasks[name](...args) });
});
