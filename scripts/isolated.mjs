// Runs a command in a network namespace of its own, where browsers can reach each other and nothing else, and where
// tests may drop packets. Where the system allows none, the command runs as it is.
import { spawn, spawnSync } from 'node:child_process';
import { constants } from 'node:os';

// Browsers gather no WebRTC candidates on loopback alone, so there is also one interface that leads nowhere.
const ADDRESS = '10.77.0.1';
const SET_UP = `
  PATH="$PATH:/usr/sbin:/sbin"
  ip link set lo up
  ip link add v0 type veth peer name v1
  ip addr add ${ADDRESS}/24 dev v0
  ip link set v0 up
  ip link set v1 up
  ip route add default dev v0
  export TICKBACK_ISOLATED_ADDRESS=${ADDRESS}
  exec "$@"`;

const command = process.argv.slice(2);
if (command.length === 0) {
  console.error('usage: node scripts/isolated.mjs COMMAND [ARGUMENT...]');
  process.exit(2);
}

const unshare = [process.getuid?.() === 0 ? '--net' : '-rn', 'sh', '-ec', SET_UP, 'isolated'];
const canIsolate = spawnSync('unshare', [...unshare, 'true'], { stdio: 'ignore' }).status === 0;
if (!canIsolate) console.error('No network namespace here (it takes Linux, iproute2, and root or user namespaces).');

const child = canIsolate
  ? spawn('unshare', [...unshare, ...command], { stdio: 'inherit' })
  : spawn(command[0], command.slice(1), { stdio: 'inherit', shell: process.platform === 'win32' });
for (const signal of ['SIGINT', 'SIGTERM']) process.on(signal, () => child.kill(signal));
child.on('error', (error) => {
  console.error(`can't run ${command[0]}: ${error.message}`);
  process.exit(1);
});
child.on('exit', (code, signal) => process.exit(code ?? 128 + constants.signals[signal]));
