import { createSession as createTheirSession } from 'rollback-netcode';
import { defineGame, fx } from 'tickback';
import { createSession } from 'tickback/net';
import { type Figures, race } from './measure.ts';

const IDS = ['a', 'b'];
const FRAME_MS = 1000 / 60;
/** 50 ms each way. */
const LATENCY_FRAMES = 3;

/** Each player changes direction about five times a second. */
const direction = (player: number, frame: number) => (Math.floor(frame / (11 + 2 * player)) % 3) - 1;

/** The same bare link under both libraries, so that neither pays for a network simulator. */
function createLink() {
  const underWay = Array.from({ length: LATENCY_FRAMES + 1 }, () => IDS.map(() => []));
  const link = {
    frame: 0,
    send: (from: number, data: Uint8Array) =>
      underWay[(link.frame + LATENCY_FRAMES) % underWay.length][1 - from].push({ from: IDS[from], data }),
    receive: (player: number) => underWay[link.frame % underWay.length][player].splice(0),
  };
  return link;
}

function ourMatch(inputDelay: number) {
  const game = defineGame({
    id: 'trivial@1',
    input: { axes: ['x'] },
    init: () => ({ x: [0, 0] }),
    step(state, inputs) {
      for (let player = 0; player < 2; player++) state.x[player] += inputs[player].x / fx.ONE;
    },
  });
  const link = createLink();
  const sessions = IDS.map((id, player) => {
    const transport = {
      id,
      send: (_, data) => link.send(player, data),
      receive: () => link.receive(player),
      close() {},
    };
    return createSession({ game, players: IDS, seed: 'bench', transport, inputDelay });
  });
  const read = (player: number) => ({ x: fx.from(direction(player, link.frame)) });
  return {
    frame() {
      link.frame++;
      for (const session of sessions) session.update(link.frame * FRAME_MS, read);
    },
    lag: () => link.frame - Math.min(...sessions.map((session) => session.confirmedFrame)),
  };
}

async function theirMatch() {
  const link = createLink();
  const transports = IDS.map((id, player) => ({
    localPeerId: id,
    connectedPeers: new Set([IDS[1 - player]]),
    connect: async () => {},
    disconnect() {},
    disconnectAll() {},
    send: (_, data) => link.send(player, data),
    broadcast: (data) => link.send(player, data),
    onMessage: null,
    onConnect: null,
    onDisconnect: null,
  }));
  const sessions = transports.map((transport) => {
    const x = new Int32Array(2);
    const game = {
      serialize: () => new Uint8Array(x.buffer).slice(),
      deserialize: (data) => new Uint8Array(x.buffer).set(data),
      step(inputs) {
        for (let player = 0; player < 2; player++) x[player] += (inputs.get(IDS[player])?.[0] ?? 1) - 1;
      },
      hash: () => (Math.imul(x[0], 31) + x[1]) >>> 0,
    };
    return createTheirSession({ game, transport });
  });
  const deliver = () => {
    link.frame++;
    transports.forEach((transport, player) => {
      for (const { from, data } of link.receive(player)) transport.onMessage(from, data);
    });
  };
  await sessions[1].joinRoom(await sessions[0].createRoom(), IDS[0]);
  for (let frame = 0; frame < 10; frame++) deliver();
  sessions[0].start();
  for (let frame = 0; frame < 10; frame++) deliver();
  return {
    frame() {
      deliver();
      for (const player of [0, 1]) sessions[player].tick(Uint8Array.of(direction(player, link.frame) + 1));
    },
    lag: () => link.frame - Math.min(...sessions.map((session) => session.confirmedTick)),
    destroy() {
      for (const session of sessions) session.destroy();
    },
  };
}

export default async function (): Promise<Figures> {
  // The other library has no input delay, so the like-for-like match has none either.
  const [ours, delayed, theirs] = [ourMatch(0), ourMatch(2), await theirMatch()];
  const times = race({ ours: ours.frame, delayed: delayed.frame, theirs: theirs.frame }, 3000);
  for (const match of [ours, delayed, theirs]) if (match.lag() > 60) throw new Error('a match did not keep up');
  theirs.destroy();
  return {
    'session.overhead': { value: times.ours / times.theirs, unit: 'ratio' },
    'session.overheadWithDefaultDelay': { value: times.delayed / times.theirs, unit: 'ratio' },
    'session.microseconds': { value: times.ours / IDS.length, unit: 'µs' },
    'session.rollbackNetcodeMicroseconds': { value: times.theirs / IDS.length, unit: 'µs' },
  };
}
