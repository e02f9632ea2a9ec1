// `npm start`: the sample game and its signalling server, on one port.
import { createServer, type IncomingMessage } from 'node:http';
import { hostname } from 'node:os';
import { unescape as decode } from 'node:querystring';
import { Command, Option } from 'commander';
import { lookup } from 'mrmime';
import { mountServer } from 'tickback/server';
import { createServer as createVite } from 'vite';
import { LOOPBACK, linksTo, listen, parsePort } from '../cli/serve-listen.ts';
import { run, settingsFiles, viteConfig } from './sample-site.ts';

interface StartOptions {
  readonly port: number;
  readonly host: string;
  readonly model?: string;
  readonly watch: boolean;
}

/** Unlike `decodeURIComponent`, this decoding never throws. */
const fileNameOf = ({ url = '' }: IncomingMessage): string => decode(url.slice(1).split('?', 1)[0]);

async function start({ port, host, model, watch }: StartOptions): Promise<void> {
  // Vite keeps the process alive, and a development server has nothing to drain.
  for (const signal of ['SIGINT', 'SIGTERM']) process.once(signal, () => process.exit(0));
  const files = settingsFiles({ server: './' }, model);
  const server = createServer();
  await mountServer(server);
  await listen(server, port, host);
  const vite = createVite({
    configFile: viteConfig,
    clearScreen: false,
    logLevel: 'warn',
    server: {
      middlewareMode: true,
      ws: { server },
      allowedHosts: [host, hostname(), `${hostname()}.local`].map((name) => name.toLowerCase()),
      // Vite drops a null when it merges these settings with the file's.
      watch: watch ? {} : { ignored: () => true },
    },
  });
  server.on('request', async (request, response) => {
    const name = fileNameOf(request);
    const type = lookup(name) ?? 'application/octet-stream';
    if (files.has(name))
      response.writeHead(200, { 'cache-control': 'no-cache', 'content-type': type }).end(files.get(name));
    // The port is open already, so an early request waits for Vite instead of finding nothing.
    else (await vite).middlewares(request, response);
  });
  await vite;

  const [local, ...lan] = linksTo(server);
  const lines = [`Play at ${local}`, ...lan.map((link) => `On your network: ${link}`)];
  if (host === LOOPBACK) lines.push('To play with others on your network: npm start -- --host');
  console.log(lines.join('\n'));
}

await run(
  new Command('npm start --')
    .description('Serve the sample game and its signalling server. Nothing contacts a third party.')
    .option('--port <number>', '0 takes any free port', parsePort, 5173)
    .addOption(new Option('--host [address]', 'let others on your network play').default(LOOPBACK).preset('0.0.0.0'))
    .option('--model <file>', 'play with this humanoid .glb, .gltf or .vrm as the fighter')
    .option('--no-watch', 'do not reload the page when a source file changes')
    .action(start),
);
