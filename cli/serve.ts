import { existsSync, readFileSync } from 'node:fs';
import { createServer, type Server } from 'node:http';
import { createServer as createSecureServer } from 'node:https';
import { join } from 'node:path';
import { type Command, InvalidArgumentError, Option } from 'commander';
import { checkIceOptions, DEFAULT_TURN_TTL } from './serve-ice.ts';
import { exitOnSignal, LOOPBACK, linksTo, listen, parsePort, wholeNumber } from './serve-listen.ts';
import type { SignallingOptions } from './serve-signalling.ts';

interface ServeOptions extends SignallingOptions {
  readonly port: number;
  readonly host: string;
  readonly path: string;
  readonly tlsCert?: string;
  readonly tlsKey?: string;
  readonly site?: string;
}

const SECONDS_A_YEAR = 31_536_000;

function parsePath(text: string): string {
  const folders = text.split('/').filter((folder) => folder !== '');
  if (folders.every((folder) => /^[\w-][\w.-]*$/.test(folder))) return ['', ...folders, ''].join('/');
  throw new InvalidArgumentError('It must be a path of letters, digits, dots and dashes, such as /signal.');
}

function addOrigin(text: string, earlier: string[] = []): string[] {
  if (/^https?:\/\//.test(text) && URL.canParse(text)) return [...earlier, new URL(text).origin];
  throw new InvalidArgumentError('It must be the address of a site, such as https://example.org.');
}

function readPem(flag: string, file: string): Buffer {
  try {
    return readFileSync(file);
  } catch (error) {
    throw new Error(`can't read ${flag} ${JSON.stringify(file)} (${(error as NodeJS.ErrnoException).code})`);
  }
}

function createWebServer({ tlsCert, tlsKey }: ServeOptions): Server {
  if (tlsCert === undefined && tlsKey === undefined) return createServer();
  if (!tlsCert || !tlsKey) throw new Error('TLS needs both --tls-cert and --tls-key');
  const files = { cert: readPem('--tls-cert', tlsCert), key: readPem('--tls-key', tlsKey) };
  try {
    if (files.cert.length === 0 || files.key.length === 0) throw new Error('a file is empty');
    return createSecureServer(files);
  } catch (error) {
    throw new Error(`--tls-cert and --tls-key must be a PEM certificate and its key (${(error as Error).message})`);
  }
}

async function serve(options: ServeOptions): Promise<void> {
  const { site, path } = options;
  checkIceOptions(options);
  if (site !== undefined && !existsSync(join(site, 'index.html')))
    throw new Error(`--site ${JSON.stringify(site)} has no index.html; give the folder of a built game`);
  const server = createWebServer(options);
  // These are loaded here, so that the other commands start without them.
  const [{ attachSignalling }, { default: express }] = await Promise.all([
    import('./serve-signalling.ts'),
    import('express'),
  ]);
  await listen(server, options.port, options.host);
  const app = attachSignalling(server, options);
  if (site !== undefined) app.use(path, express.static(site));
  app.get(path, (_, response) => response.type('text').send('Tickback signalling server\n'));
  exitOnSignal();
  for (const link of linksTo(server, options.tlsCert ? 'https' : 'http', path)) console.log(`Signalling at ${link}`);
}

/** Adds `tickback serve`. */
export function addServeCommand(program: Command): void {
  program
    .command('serve')
    .description('Run the signalling server that introduces players, and hand them STUN and TURN settings.')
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
    .option('--turn-ttl <seconds>', 'how long those last', wholeNumber(60, SECONDS_A_YEAR), DEFAULT_TURN_TTL)
    .option('--turn-user <name>', 'a fixed TURN user, in place of a secret')
    .addOption(new Option('--turn-password <password>', "that user's password").env('TICKBACK_TURN_PASSWORD'))
    .option('--relay-only', "send everything through TURN, so that players never learn each other's address")
    .option('--origin <url...>', 'let only pages of these sites connect', addOrigin)
    .option('--max-clients <number>', 'the most connections at once; a host takes two', wholeNumber(2, 1_000_000), 5000)
    .option('--site <folder>', 'also serve this built game')
    .addHelpText(
      'after',
      `
Examples:
  tickback serve
  tickback serve --site dist --host 0.0.0.0 --port 443 --tls-cert chain.pem --tls-key key.pem
  TICKBACK_TURN_SECRET=... tickback serve --stun stun:example.org:3478 --turn turn:example.org:3478`,
    )
    .action(serve);
}
