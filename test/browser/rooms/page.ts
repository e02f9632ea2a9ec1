import { fx } from 'tickback';
import { createSession, createSpectator } from 'tickback/net';
import { createPeerTransport, host, join } from 'tickback/peerjs';
import { startLoop } from 'tickback/render';
import { game } from './game.ts';

// Tests look at what the browser was really asked for, and really did.
const connections: RTCPeerConnection[] = [];
const channels = new Set<RTCDataChannel>();
if (location.search === '?no-webrtc') delete globalThis.RTCPeerConnection;
const { prototype = {} } = globalThis.RTCPeerConnection ?? {};
const { createDataChannel } = prototype;
prototype.createDataChannel = function (...args) {
  const channel = createDataChannel.apply(this, args);
  if (!connections.includes(this)) connections.push(this);
  channels.add(channel);
  return channel;
};

function play(match) {
  probe.session?.close();
  const session = (probe.room.isSpectator ? createSpectator : createSession)({ game, ...match, inputDelay: 0 });
  Object.assign(probe, { session, steps: [], finish: false });
  session.on('started', () => Object.assign(probe, { startedAt: performance.now() }));
  session.on('dropped', () => probe.drops++);
  session.on('desync', ({ message }) => console.error(message));
  session.on('refused', ({ message }) => console.error(message));
  session.on('confirmed', ({ inputs }) => probe.steps.push(inputs));
}

const probe = {
  room: undefined,
  session: undefined,
  steps: [],
  finish: false,
  drops: 0,
  createPeerTransport,

  /** Hosts, or with a code joins, and plays whatever matches come. Gives the code, or the failure. */
  async enter(options, code?: string) {
    try {
      probe.enteredAt = performance.now();
      probe.room = await (code ? join(code, options) : host(options));
      probe.room.ready.then(play, () => {});
      probe.room.on('rematch', play);
      return { code: probe.room.code };
    } catch ({ name, kind, message }) {
      return { name, kind, message };
    }
  },

  /** Which way each of its links to a player goes, as the room and the session say. */
  ways: () => probe.session?.stats().peers.flatMap(({ peer, path }) => [probe.room.pathTo(peer), path]),

  channels: () =>
    [...channels]
      .filter(({ readyState }) => readyState === 'open')
      .map(({ ordered, maxRetransmits }) => ({ ordered, maxRetransmits })),

  /** For each live connection: the kind of its local address, and the messages sent where nothing is resent. */
  async paths() {
    const live = connections.filter(({ connectionState }) => connectionState === 'connected');
    return Promise.all(
      live.map(async (connection) => {
        const stats = [...(await connection.getStats()).values()];
        const byId = (id) => stats.find((entry) => entry.id === id);
        const pair = byId(stats.find(({ type }) => type === 'transport').selectedCandidatePairId);
        const { messagesSent } = stats.find(({ label }) => label === 'unreliable');
        return { candidate: byId(pair.localCandidateId).candidateType, messagesSent };
      }),
    );
  },

  breakLinks() {
    for (const channel of channels) channel.close();
  },
};

// Input that nobody can predict forces rollbacks.
const readInput = () => ({ tap: Math.random() < 0.2, x: fx.from(Math.random()), finish: probe.finish });
startLoop({ update: (now) => probe.session?.update(now, readInput) });
Object.assign(globalThis, { probe });
