import { createPeerTransport } from 'tickback/peerjs';
import { Page, server, settle } from '../../support/fake-web.ts';

export async function open(id: string, page = new Page(), options = {}) {
  const transport = await settle(page.run(() => createPeerTransport({ server, id, ...options })));
  return {
    page,
    transport,
    send: (to: string, bytes: number[] | Uint8Array, lane = 'reliable') =>
      page.run(() => transport.send(to, Uint8Array.from(bytes), lane)),
    take: () => [...transport.receive()].map(({ from, data }) => `${from}:${data.join()}`),
    close: () => page.run(() => transport.close()),
  };
}
