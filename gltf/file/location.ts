import { show } from '../../core/base/support/errors.ts';
import { LIMITS, requireWithin } from './limits.ts';
import { isNode, nodeModule } from './node.ts';

/** Reads a file, and the files beside it. */
export interface FileSource {
  read(): Promise<Uint8Array>;
  readBeside(uri: string): Promise<Uint8Array>;
}

const HAS_SCHEME = /^([a-z][a-z\d+.-]+:|[/\\]{2})/i;

function notFetchedError(uri: string): Error {
  return new Error(`its data is at ${show(uri)}, which is not fetched; put it beside the file, or pass readResource`);
}

async function download(url: URL, what: string): Promise<Uint8Array> {
  const response = await fetch(url).catch(() => undefined);
  if (response?.ok) return new Uint8Array(await response.arrayBuffer());
  throw new Error(
    `can't fetch ${what}: ${response ? `the server answered ${response.status}` : 'there was no answer'}`,
  );
}

function onTheWeb(url: URL): FileSource {
  return {
    read: () => download(url, 'the file'),
    readBeside: async (uri) => {
      const beside = new URL(uri, url);
      if (beside.origin !== url.origin) throw notFetchedError(uri);
      return download(beside, show(uri));
    },
  };
}

/** The file names that a URI may mean. Exporters differ on escapes and slashes, and file systems on accents. */
function spellings(uri: string): string[] {
  const names = [uri.replaceAll('\\', '/')];
  try {
    names.unshift(decodeURIComponent(names[0]));
  } catch {
    // It has a bare percent sign, so it was not escaped.
  }
  return [...new Set(names.flatMap((name) => [name, name.normalize('NFC'), name.normalize('NFD')]))];
}

async function onDisk(location: string | URL): Promise<FileSource> {
  const fs = await nodeModule<typeof import('node:fs/promises')>('fs/promises');
  const paths = await nodeModule<typeof import('node:path')>('path');
  const urls = await nodeModule<typeof import('node:url')>('url');
  const path = /^file:\/\//i.test(String(location)) ? urls.fileURLToPath(location) : String(location);
  const read = async (candidates: readonly string[], what: string, hint: string): Promise<Uint8Array> => {
    for (const candidate of candidates) {
      const found = await fs.stat(candidate).catch(() => undefined);
      if (!found) continue;
      // A device or a pipe might never end.
      if (!found.isFile())
        throw new Error(`${what} is ${found.isDirectory() ? 'a folder' : 'not a regular file'}; ${hint}`);
      requireWithin(found.size, LIMITS.fileBytes, `bytes in ${what}`, 'export it without its textures');
      return fs.readFile(candidate);
    }
    throw new Error(`${what} is missing; ${hint}`);
  };
  return {
    read: () => read([path], 'the file', 'give the path of a .glb, a .gltf or a baked file'),
    readBeside: async (uri) => {
      if (HAS_SCHEME.test(uri)) throw notFetchedError(uri);
      const candidates = spellings(uri).map((name) => paths.resolve(paths.dirname(path), name));
      return read(candidates, `its buffer ${show(uri)}`, 'put that file beside it');
    },
  };
}

export async function sourceOf(location: string | URL): Promise<FileSource> {
  if (isNode() && !/^(https?:\/\/|data:)/i.test(String(location))) return onDisk(location);
  return onTheWeb(new URL(location, globalThis.document?.baseURI ?? globalThis.location?.href));
}

export function isLocation(file: unknown): file is string | URL {
  // A bare engine has no URL class.
  return typeof file === 'string' || (typeof URL !== 'undefined' && file instanceof URL);
}

/** A path or a URL as an error gives it. A data URL can run to megabytes. */
export function describeLocation(location: string | URL): string {
  return String(location).startsWith('data:') ? 'a data URL' : String(location);
}
