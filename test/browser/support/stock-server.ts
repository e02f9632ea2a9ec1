// The stock PeerServer, with its defaults, on the address that it is given.
import { PeerServer } from 'peer';

const [host] = process.argv.slice(2);
PeerServer({ host, port: 0 }, (server) => console.log(`http://${host}:${server.address().port}/`));
