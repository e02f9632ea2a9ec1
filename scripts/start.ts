// `npm start`: the sample game and its signalling server, on one port.
import { createServer } from 'node:http';
import { hostname } from 'node:os';
import { extname } from 'node:path';
import { Command, Option } from 'commander';
import { createServer as createVite } from 'vite';
import { exitOnSignal, LOOPBACK, linksTo, listen, parsePort } from '../cli/serve-listen.ts';
import { attachSignalling } from '../cli/serve-signalling.ts';
import { run, settingsFiles, viteConfig } from './sample-site.ts';

interface StartOptions {
  readonly port: number;
  readonly host: string;
  readonly model?: string;
  readonly watch: boolean;
}

async function start({ port, host, model, watch }: StartOptions): Promise<void> {
  exitOnSignal();
  const files = settingsFiles({ server: './' }, model);
  const server = createServer();
  await listen(server, port, host);
  const app = attachSignalling(server, {}, true);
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
  app.get('/*', (request, response, next) => {
    const name = (request.params as Record<string, string>)[0];
    if (!files.has(name)) return next();
    response.set('cache-control', 'no-cache').type(extname(name)).send(files.get(name));
  });
  // The port is open already, so an early request waits for Vite instead of finding nothing.
  app.use((request, response, next) => vite.then(({ middlewares }) => middlewares(request, response, next), next));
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
    .option('--model <file>', 'play with this .glb or .gltf as the fighter')
    .option('--no-watch', 'do not reload the page when a source file changes')
    .action(start),
);
