import { existsSync, readFileSync } from 'node:fs';
import { createServer, type Server } from 'node:http';
import { createServer as createSecureServer } from 'node:https';
import { join } from 'node:path';
import { type Command, Option } from 'commander';
import type { MountedServer, ServerOptions } from 'tickback/server';
import { messageOf } from './message.ts';
import { LOOPBACK, linksTo, listen, parsePort, wholeNumber } from './serve-listen.ts';
import { siteListener } from './serve-site.ts';
import { limitSockets } from './serve-sockets.ts';
import { importUserModule } from './user-module.ts';

interface ServeOptions extends Omit<ServerOptions, 'admit'> {
  readonly port: number;
  readonly host: string;
  readonly path: string;
  readonly maxClients: number;
  readonly tlsCert?: string;
  readonly tlsKey?: string;
  readonly site?: string;
  readonly admit?: string;
}

const SECONDS_A_DAY = 86_400;
const SECONDS_A_YEAR = 31_536_000;
const A_MILLION = 1_000_000;

/** A request that never finishes holds its socket only this long. */
const TIMEOUTS = { headersTimeout: 10_000, requestTimeout: 10_000, connectionsCheckingInterval: 2000 };

/** With one slash at each end, as the site's routes need it. The server checks its letters. */
const parsePath = (text: string): string => `/${text}/`.replace(/\/+/g, '/');

function readPem(flag: string, file: string): Buffer {
  try {
    return readFileSync(file);
  } catch (error) {
    throw new Error(`can't read ${flag} ${JSON.stringify(file)} (${(error as NodeJS.ErrnoException).code})`);
  }
}

function createWebServer(tlsCert: string | undefined, tlsKey: string | undefined): Server {
  if (tlsCert === undefined && tlsKey === undefined) return createServer(TIMEOUTS);
  if (!tlsCert || !tlsKey) throw new Error('TLS needs both --tls-cert and --tls-key');
  const files = { cert: readPem('--tls-cert', tlsCert), key: readPem('--tls-key', tlsKey) };
  try {
    if (files.cert.length === 0 || files.key.length === 0) throw new Error('a file is empty');
    return createSecureServer({ ...files, ...TIMEOUTS, handshakeTimeout: TIMEOUTS.headersTimeout });
  } catch (error) {
    throw new Error(`--tls-cert and --tls-key must be a PEM certificate and its key (${(error as Error).message})`);
  }
}

async function loadAdmitHook(path: string): Promise<ServerOptions['admit']> {
  const exported = await importUserModule(path, '--admit module');
  const hook = exported.default ?? exported.admit;
  if (typeof hook === 'function') return hook as ServerOptions['admit'];
  throw new Error(`${path} exports no hook; write export default ({ token }) => true or false`);
}

async function mount(server: Server, options: ServerOptions): Promise<MountedServer> {
  // It is loaded here, so that the other commands start without it.
  const { mountServer } = await import('tickback/server');
  return mountServer(server, options).catch((error: unknown) => {
    const flagOf = (_: string, name: string): string => `--${name.replace(/[A-Z]/g, '-$&').toLowerCase()}`;
    throw new Error(messageOf(error).replace(/`(\w+)`/g, flagOf));
  });
}

/** SIGTERM drains. SIGINT, or a second SIGTERM, does not wait. */
function stopOnSignals(server: Server, mounted: MountedServer): void {
  const exit = (): never => process.exit(0);
  process.once('SIGINT', exit);
  process.once('SIGTERM', () => {
    process.once('SIGTERM', exit);
    // The port is free at once, for a successor to which the pages can move.
    server.close();
    void mounted.drain().then(exit);
  });
}

async function serve({ port, host, tlsCert, tlsKey, site, admit, ...options }: ServeOptions): Promise<void> {
  const { path } = options;
  if (site !== undefined && !existsSync(join(site, 'index.html')))
    throw new Error(`--site ${JSON.stringify(site)} has no index.html; give the folder of a built game`);
  const server = createWebServer(tlsCert, tlsKey).on('request', siteListener(path, site));
  limitSockets(server, options);
  const mounted = await mount(server, {
    ...options,
    admit: admit === undefined ? undefined : await loadAdmitHook(admit),
  });
  await listen(server, port, host).catch(async (error: unknown) => {
    await mounted.close();
    throw error;
  });
  // Running out of file descriptors is reported here, and passes.
  server.on('error', ({ message }) => console.error(`can't accept a connection: ${message}`));
  stopOnSignals(server, mounted);
  for (const link of linksTo(server, tlsCert ? 'https' : 'http', path)) console.log(`Signalling at ${link}`);
}

/** Adds `tickback serve`. */
export function addServeCommand(program: Command): void {
  program
    .command('serve')
    .description('Run the server that introduces and matches players, and relays for those who have no direct path.')
    .addOption(new Option('--port <number>', '0 takes any free port').env('PORT').default(9000).argParser(parsePort))
    .option('--host <address>', 'the address to listen on; 0.0.0.0 is every interface', LOOPBACK)
    .option('--path <path>', 'the path to serve under, as behind a proxy', parsePath, '/')
    .option('--tls-cert <file>', 'serve HTTPS with this PEM certificate chain')
    .option('--tls-key <file>', "that certificate's private key")
    .option('--stun <url...>', 'STUN servers, such as stun:example.org:3478')
    .option('--turn <url...>', 'TURN servers, such as turn:example.org:3478')
    .addOption(
      new Option('--turn-secret <secret>', 'make expiring TURN passwords from this shared secret').env(
        'TICKBACK_TURN_SECRET',
      ),
    )
    .option('--turn-ttl <seconds>', 'how long those last', wholeNumber(60, SECONDS_A_YEAR), SECONDS_A_DAY)
    .option('--turn-user <name>', 'a fixed TURN user, in place of a secret')
    .addOption(new Option('--turn-password <password>', "that user's password").env('TICKBACK_TURN_PASSWORD'))
    .option('--relay-only', "never connect players directly, so that they don't learn each other's address")
    .option('--origin <url...>', 'let only pages of these sites connect')
    .option('--max-clients <number>', 'the most connections at once; a host takes two', wholeNumber(2, A_MILLION), 5000)
    .option(
      '--max-per-address <number>',
      'the most from one address (default: 256 if it is public)',
      wholeNumber(2, A_MILLION),
    )
    .option('--trust-proxy <address...>', 'believe X-Forwarded-For from these addresses, subnets or "loopback"')
    .option('--admit <module>', "let pages in only if this module's default export returns true for their token")
    .option('--no-relay', 'do not carry matches for pairs that WebRTC cannot connect')
    .option('--max-relay-pairs <number>', 'the most pairs that it relays (default: 200)', wholeNumber(1, A_MILLION))
    .option(
      '--relay-rate <bytes>',
      'what a page may relay each second (default: 131072)',
      wholeNumber(1000, 100 * A_MILLION),
    )
    .addOption(new Option('--redis <url>', 'be one service with all servers on this Redis').env('TICKBACK_REDIS_URL'))
    .option('--metrics', 'answer /metrics, for Prometheus')
    .option(
      '--drain-seconds <seconds>',
      'the longest that SIGTERM waits for pages (default: 10)',
      wholeNumber(0, SECONDS_A_DAY),
    )
    .option('--site <folder>', 'also serve this built game')
    .addHelpText(
      'after',
      `
Examples:
  tickback serve
  tickback serve --site dist --host 0.0.0.0 --port 443 --tls-cert chain.pem --tls-key key.pem
  tickback serve --redis redis://10.0.0.5 --trust-proxy loopback --metrics
  TICKBACK_TURN_SECRET=... tickback serve --stun stun:example.org:3478 --turn turn:example.org:3478`,
    )
    .action(serve);
}
