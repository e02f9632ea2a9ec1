// What a page does on the wire, with no game and no WebRTC behind it.
import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { WebSocket } from 'ws';

export const randomId = () => randomBytes(10).toString('hex');

/** Of the sizes that Chromium sends. */
const DESCRIPTION = { sdp: { type: 'offer', sdp: 'x'.repeat(460) }, type: 'data', connectionId: 'dc_0123456789' };
const CANDIDATE = { candidate: { candidate: 'x'.repeat(180) }, type: 'data', connectionId: 'dc_0123456789' };
const CANDIDATES = 4;

export function next(socket: WebSocket, type: string) {
  return new Promise<{ src: string; payload }>((resolve, reject) => {
    const onClose = () => reject(new Error(`the socket closed before ${type}`));
    const onMessage = (data: Buffer) => {
      const message = JSON.parse(data.toString());
      if (message.type !== type) return;
      socket.off('message', onMessage).off('close', onClose);
      resolve(message);
    };
    socket.on('message', onMessage).on('close', onClose);
  });
}

export async function connect(url: string, id: string, room?: string) {
  const query = `key=peerjs&id=${id}&token=${randomId()}&tickback=1${room ? `&room=${room}` : ''}`;
  const socket = new WebSocket(`${url.replace('http', 'ws')}peerjs?${query}`, { perMessageDeflate: false });
  await Promise.race([next(socket, 'OPEN'), once(socket, 'close')]);
  return socket;
}

function negotiate(socket: WebSocket, type: string, dst: string) {
  socket.send(JSON.stringify({ type, dst, payload: DESCRIPTION }));
  for (let n = 0; n < CANDIDATES; n++) socket.send(JSON.stringify({ type: 'CANDIDATE', dst, payload: CANDIDATE }));
}

/** A host's two connections and a guest's, which exchange an offer, an answer and their candidates. */
export async function openRoom(hostUrl: string, guestUrl: string, code: string) {
  const [guestId, aliasId] = [randomId(), `tickback-room-${code}`];
  const sockets = await Promise.all([
    connect(hostUrl, randomId(), code),
    connect(hostUrl, aliasId, code),
    connect(guestUrl, guestId, code),
  ]);
  const [, alias, guest] = sockets;
  negotiate(guest, 'OFFER', aliasId);
  await next(alias, 'OFFER');
  negotiate(alias, 'ANSWER', guestId);
  await next(guest, 'ANSWER');
  return sockets;
}

/** Runs `work` from this many loops at once, for as long as it returns true. */
export async function inLoops(loops: number, work: (loop: number) => Promise<boolean>) {
  const run = async (_: unknown, loop: number) => {
    while (await work(loop));
  };
  await Promise.all(Array.from({ length: loops }, run));
}
