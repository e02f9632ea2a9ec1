import { once } from 'node:events';
import type { Server } from 'node:http';
import { type AddressInfo, isIPv6 } from 'node:net';
import { networkInterfaces } from 'node:os';
import { InvalidArgumentError } from 'commander';

export const LOOPBACK = '127.0.0.1';

/** A parser for an option that is a whole number from `min` to `max`. */
export function wholeNumber(min: number, max: number): (text: string) => number {
  return (text) => {
    if (/^\d+$/.test(text) && Number(text) >= min && Number(text) <= max) return Number(text);
    throw new InvalidArgumentError(`It must be a whole number from ${min} to ${max}.`);
  };
}

export const parsePort: (text: string) => number = wholeNumber(0, 65_535);

/** Starts listening, or says in one line why it can't. */
export async function listen(server: Server, port: number, host: string): Promise<void> {
  // Node takes an empty address for every interface, which nobody asked for.
  if (host.trim() === '') throw new Error('--host needs an address, such as 0.0.0.0 for every interface');
  try {
    await once(server.listen(port, host), 'listening');
  } catch (error) {
    const { code, message, syscall } = error as NodeJS.ErrnoException;
    if (code === 'EADDRINUSE') throw new Error(`port ${port} is in use; stop what uses it, or choose another --port`);
    if (code === 'EACCES') throw new Error(`port ${port} needs privileges; choose a --port above 1023`);
    if (code === 'EADDRNOTAVAIL' || syscall === 'getaddrinfo')
      throw new Error(`${JSON.stringify(host)} is no address of this machine; --host 0.0.0.0 listens on all of them`);
    throw new Error(`can't listen on ${host} port ${port}: ${message}`);
  }
}

/** The links at which a listening server is reached: this machine's first, then the LAN's. */
export function linksTo(server: Server, scheme = 'http', path = '/'): string[] {
  const { address, port } = server.address() as AddressInfo;
  const everywhere = address === '0.0.0.0' || address === '::';
  const lan = everywhere ? Object.values(networkInterfaces()).flatMap((addresses) => addresses ?? []) : [];
  const hosts = [
    everywhere ? LOOPBACK : address,
    ...lan.filter(({ family, internal }) => family === 'IPv4' && !internal).map((found) => found.address),
  ];
  return hosts.map((host) => `${scheme}://${isIPv6(host) ? `[${host}]` : host}:${port}${path}`);
}
