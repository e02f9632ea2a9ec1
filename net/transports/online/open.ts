import { show } from '../../../core/base/support/errors.ts';
import { isPeerId, randomToken } from '../../wire/ids.ts';
import { Attempt } from '../attempt.ts';
import { type ConnectOptions, requireOptions } from '../connect-options.ts';
import { RoomError, serverTooSlow, unreachable } from '../errors.ts';
import { IceSettings } from '../peerjs/ice-settings.ts';
import { hasWebRtc, loadPeerJs } from '../peerjs/negotiator.ts';
import type { OpenRoomTransport } from '../room-transport.ts';
import { SignallingServer } from '../signalling/signalling-server.ts';
import type { Transport } from '../transport.ts';
import type { WebRtc } from './dialler.ts';
import { type IdKind, OnlineTransport } from './online-transport.ts';

async function prepareWebRtc(server: SignallingServer, options: ConnectOptions): Promise<WebRtc | undefined> {
  if (!hasWebRtc()) return undefined;
  const Peer = await loadPeerJs().catch(() => {
    throw unreachable(server.url, 'the PeerJS script did not load');
  });
  const ice = new IceSettings(options, () => server.fetchJson('ice.json'));
  await ice.load();
  return { Peer, ice };
}

interface Address {
  readonly id: string;
  readonly idKind: IdKind;
  readonly room: string | undefined;
}

async function openTransport(
  options: ConnectOptions,
  { id, idKind, room }: Address,
  attempt: Attempt,
): Promise<OnlineTransport> {
  const server = new SignallingServer(options, room ?? '');
  const late = (): RoomError => serverTooSlow(server.url);
  const webRtc = await attempt.wait(prepareWebRtc(server, options), late);
  if (!webRtc && room === undefined) throw noWebRtc('and the relay needs the `room` option');
  const transport = attempt.own(new OnlineTransport({ server, room, webRtc }, id, idKind));
  if (!(await attempt.wait(transport.dialler.own.granted, late)))
    throw new RoomError('taken', `The id ${show(id)} is in use on the signalling server. Choose another.`);
  if (!webRtc && !transport.dialler.relay) throw noWebRtc(`and the server at ${server.url.href} has no relay`);
  return transport;
}

function noWebRtc(rest: string): RoomError {
  return new RoomError(
    'unsupported',
    `Online play needs WebRTC or a relay. WebRTC is missing or turned off here, ${rest}.`,
  );
}

export const openRoomTransport: OpenRoomTransport = (options, code, attempt) =>
  openTransport(options, { id: randomToken(), idKind: 'random', room: code }, attempt);

/** What `createPeerTransport` takes. */
export interface PeerTransportOptions extends ConnectOptions {
  /** The one signalling server that all the peers use. */
  readonly server: string;
  /** Up to 64 letters and digits, with single dashes, underscores or spaces between. Default: a random id. */
  readonly id?: string;
  /** A name like an id, such as the match's. Peers that give the same one can use the server's relay. */
  readonly room?: string;
}

/** A transport with no room, for a game whose own matchmaker tells the peers each other's ids. */
export async function createPeerTransport(options: PeerTransportOptions): Promise<Transport> {
  requireOptions(options);
  const { id = randomToken(), room } = options;
  const rule = 'has up to 64 letters and digits, with single dashes between, unlike';
  if (!isPeerId(id)) throw new TypeError(`an id ${rule} ${show(id)}`);
  if (room !== undefined && !isPeerId(room)) throw new TypeError(`a room's name ${rule} ${show(room)}`);
  return Attempt.run(options, (attempt) => openTransport(options, { id, idKind: 'chosen', room }, attempt));
}
