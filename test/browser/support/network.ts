import { execFileSync } from 'node:child_process';
import type { TestContext } from 'vitest';
import { findProgram, unavailable } from './programs.ts';

/** The address of the tests' own network namespace. To a browser it is a LAN address, and no secure context. */
export function requireIsolation(context: TestContext) {
  return (
    process.env.TICKBACK_ISOLATED_ADDRESS ??
    unavailable(context, 'needs a network namespace: `npm run test:browser` on Linux, as root or with user namespaces')
  );
}

/** Drops this percentage of the namespace's UDP packets, until the test ends or `stop` is called. */
export function dropPackets(context: TestContext, percent: number) {
  requireIsolation(context);
  const program = findProgram('nft') ?? unavailable(context, 'needs nft, from the nftables package');
  const nft = (input: string) => execFileSync(program, [input], { encoding: 'utf8' });
  const chosen = percent < 100 ? `numgen random mod 100 < ${percent}` : '';
  nft(`table inet loss {
    chain input {
      type filter hook input priority 0
      meta l4proto udp counter
      meta l4proto udp ${chosen} counter drop
    }
  }`);
  let dropping = true;
  const stop = () => {
    if (dropping) nft('delete table inet loss');
    dropping = false;
  };
  context.onTestFinished(stop);
  /** What the kernel has seen and dropped so far. */
  const count = () => {
    const [seen, dropped] = [...nft('list table inet loss').matchAll(/packets (\d+)/g)].map(([, n]) => Number(n));
    return { seen, dropped };
  };
  return { stop, count };
}
