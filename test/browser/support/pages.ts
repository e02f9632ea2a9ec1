import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { basename, dirname, extname, resolve } from 'node:path';
import { build, type Rolldown } from 'vite';
import type { TestContext } from 'vitest';
import { sourceAliases } from '../../../scripts/source-aliases.ts';
import { repositoryRoot } from './programs.ts';

type Files = Record<string, string | Uint8Array>;

const TYPES: Record<string, string> = {
  '.html': 'text/html; charset=utf-8',
  '.js': 'text/javascript',
  '.css': 'text/css',
  '.json': 'application/json',
  '.svg': 'image/svg+xml',
  '.wasm': 'application/wasm',
};
const BLANK_PAGE = '<!doctype html><body style="margin:0"><script type="module" src="page.js"></script>';

/** Bundled once and held in memory, so that an edit during a test reloads nothing. */
async function bundle(entry: string, mode: string): Promise<Files> {
  const isScript = extname(entry) !== '.html';
  const { output } = (await build({
    configFile: false,
    root: dirname(entry),
    base: './',
    logLevel: 'error',
    resolve: { alias: sourceAliases },
    define: { 'process.env.NODE_ENV': JSON.stringify(mode) },
    build: {
      write: false,
      minify: false,
      target: 'es2022',
      rolldownOptions: { input: entry, output: { entryFileNames: 'page.js' } },
    },
  })) as Rolldown.RolldownOutput;
  const files = Object.fromEntries(output.map((file) => [file.fileName, 'code' in file ? file.code : file.source]));
  return { ...files, 'index.html': isScript ? BLANK_PAGE : files[basename(entry)] };
}

/** Serves files from memory until the test ends, and returns the URL of their folder. */
export async function serveFiles(context: TestContext, files: Files, host = '127.0.0.1') {
  const server = createServer((request, response) => {
    const name = decodeURIComponent(new URL(request.url ?? '', 'http://host').pathname)
      .replace(/\/$/, '/index.html')
      .slice(1);
    if (!Object.hasOwn(files, name)) return response.writeHead(name === 'favicon.ico' ? 204 : 404).end();
    response.writeHead(200, { 'content-type': TYPES[extname(name)] ?? 'application/octet-stream' }).end(files[name]);
  });
  await once(server.listen(0, host), 'listening');
  context.onTestFinished(() => {
    server.closeAllConnections();
    server.close();
  });
  return `http://${host}:${(server.address() as AddressInfo).port}/`;
}

export interface PageOptions {
  /** More files to serve beside the page: the name in the URL, and a path on disk or the bytes. */
  files?: Files;
  host?: string;
  mode?: 'development' | 'production';
}

/** Bundles a .ts or .html file of the repository with Vite, serves it until the test ends, and returns its URL. */
export async function servePage(context: TestContext, entry: string, options: PageOptions = {}) {
  const files = await bundle(resolve(repositoryRoot, entry), options.mode ?? 'development');
  for (const [name, file] of Object.entries(options.files ?? {})) {
    files[name] = typeof file === 'string' ? readFileSync(resolve(repositoryRoot, file)) : file;
  }
  return serveFiles(context, files, options.host);
}
