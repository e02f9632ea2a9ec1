import { execFileSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { TestContext } from 'vitest';
import { requireIsolation } from './network.ts';
import { findProgram, runUntil, scratchFolder, unavailable } from './programs.ts';

export type Machine = Awaited<ReturnType<typeof addMachine>>;

const PATH = `${process.env.PATH}:/usr/sbin:/sbin`;
const shell = (script: string, ...prefix: string[]) => {
  const [program, ...args] = [...prefix, 'sh', '-ec', script];
  execFileSync(program, args, { env: { PATH } });
};

/** As a home router does. Without it, ICE would find a peer's new address by itself. */
const FIREWALL = `table inet home {
  chain input { type filter hook input priority 0; meta l4proto udp ct state new drop; }
}`;

let count = 0;

/** A network namespace of its own for a browser, joined to the tests' by two cables, of which it uses one at a time. */
export async function addMachine(context: TestContext) {
  requireIsolation(context);
  for (const name of ['nsenter', 'nft']) findProgram(name) ?? unavailable(context, `needs ${name}`);
  const { child } = await runUntil(context, /ready/, 'unshare', ['--net', 'sh', '-c', 'echo ready; exec cat']);
  const inside = ['nsenter', '--net', '--target', `${child.pid}`];
  const cables = [++count, ++count];
  for (const n of cables) {
    shell(`ip link add out${n} type veth peer name in${n} netns ${child.pid}
      ip addr add 10.78.${n}.1/24 dev out${n}; ip link set out${n} up`);
    shell(`ip link set in${n} up`, ...inside);
  }
  shell('echo 1 > /proc/sys/net/ipv4/ip_forward');
  shell(`ip link set lo up; nft '${FIREWALL}'`, ...inside);
  const plugIn = (n: number) => `ip addr add 10.78.${n}.2/24 dev in${n}; ip route add default via 10.78.${n}.1`;
  shell(plugIn(cables[0]), ...inside);

  return {
    /** A program that runs this one on the machine. */
    wrap(program: string) {
      const script = join(scratchFolder(context), 'run');
      writeFileSync(script, `#!/bin/sh\nexec ${inside.join(' ')} '${program}' "$@"\n`, { mode: 0o755 });
      return script;
    },
    /** Its address and its route move to the other cable. */
    move() {
      cables.reverse();
      shell(`ip -4 addr flush dev in${cables[1]}; ${plugIn(cables[0])}`, ...inside);
    },
  };
}
