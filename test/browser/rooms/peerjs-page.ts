import { Peer } from 'peerjs';

/** Two clients of the unchanged PeerJS library talk, before and after one reconnects, and dial an id that nobody has. */
globalThis.talk = async (port: number) => {
  const heard = (source, name: string) => new Promise((resolve) => source.once(name, resolve));
  const [a, b] = [undefined, 'b'].map((id) => new Peer(id, { host: '127.0.0.1', port, config: { iceServers: [] } }));
  await Promise.all([a, b].map((peer) => heard(peer, 'open')));
  b.on('connection', (far) => far.on('data', (data) => far.send([far.metadata, data])));
  async function echo(data: string) {
    const near = a.connect('b', { metadata: { from: ['a'] } });
    await heard(near, 'open');
    near.send(data);
    return heard(near, 'data');
  }
  const first = await echo('first');
  b.disconnect();
  b.reconnect();
  await heard(b, 'open');
  const second = await echo('second');
  a.connect('nobody');
  const twin = new Peer(a.id, { host: '127.0.0.1', port, config: { iceServers: [] } });
  const errors = await Promise.all([a, twin].map((peer) => heard(peer, 'error')));
  return [first, second, ...errors.map(({ type }) => type)];
};
