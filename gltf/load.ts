import { decodeRig, isBakedRig } from '../core/animation/rig/baked.ts';
import { deriveRig } from '../core/animation/rig/define.ts';
import type { Rig } from '../core/animation/rig/rig.ts';
import { show } from '../core/base/support/errors.ts';
import { bakeFiles } from './bake-files.ts';
import { findClip } from './file/animations.ts';
import { LIMITS, requireWithin } from './file/limits.ts';
import { inFile, openFile, type SourceFile } from './file/source-file.ts';
import { addedFiles, checkOptions, describeLocation, isLocation } from './options.ts';
import { stemOf } from './retarget/clip-names.ts';
import type { NamedFile } from './retarget/join.ts';
import type { AddedFile, ImportOptions } from './types.ts';

/** Reads a file, and the files beside it. */
interface FileSource {
  read(): Promise<Uint8Array>;
  readBeside(uri: string): Promise<Uint8Array>;
}

const HAS_SCHEME = /^([a-z][a-z\d+.-]+:|[/\\]{2})/i;

function notFetchedError(uri: string): Error {
  return new Error(
    `the keys are at ${show(uri)}, which is not fetched; put them beside the file, or pass readResource`,
  );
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

/** The specifier is computed, so that bundlers leave the import alone and a browser build needs no polyfill. */
function nodeModule<Module>(name: string): Promise<Module> {
  return import(/* @vite-ignore */ /* webpackIgnore: true */ `node:${name}`);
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
      requireWithin(found.size, LIMITS.fileBytes, `bytes in ${what}`, 'export the animation without its textures');
      return fs.readFile(candidate);
    }
    throw new Error(`${what} is missing; ${hint}`);
  };
  return {
    read: () => read([path], 'the file', 'give the path of a .glb, a .gltf or a baked rig'),
    readBeside: async (uri) => {
      if (HAS_SCHEME.test(uri)) throw notFetchedError(uri);
      const candidates = spellings(uri).map((name) => paths.resolve(paths.dirname(path), name));
      return read(candidates, `its buffer ${show(uri)}`, 'put that file beside it');
    },
  };
}

async function sourceOf(location: string | URL): Promise<FileSource> {
  const inNode = globalThis.process?.versions?.node !== undefined;
  if (inNode && !/^(https?:\/\/|data:)/i.test(String(location))) return onDisk(location);
  return onTheWeb(new URL(location, globalThis.document?.baseURI ?? globalThis.location?.href));
}

function pickFromBaked(rig: Rig, options: ImportOptions): Rig {
  const { clips, rate = rig.rate, scale = 'fit', keep = [], add = [], mirror = [], turn, map } = options;
  if (add.length > 0 || mirror.length > 0 || turn || map) {
    throw new Error("a baked rig can't be added to, mirrored or turned; give the glTF file that it was baked from");
  }
  if (rate !== rig.rate || (scale !== 'fit' && scale !== (rig.origin?.scale ?? 1)) || keep.length > 0) {
    throw new Error("the rate, scale and bones of a baked rig can't change; bake it again from the glTF file");
  }
  if (!clips) return rig;
  const names = clips.map((clip) => rig.clips[findClip(rig.clips, clip)].name);
  // The clips that a chosen one plays come with it. A set's loop also visits what is added to it.
  const needed = new Set(names);
  for (const name of needed) {
    for (const cue of rig.clips[findClip(rig.clips, name)].cues)
      if (cue.type === 'animation' && cue.clip !== null) needed.add(cue.clip);
  }
  return deriveRig(rig, { clips: Object.fromEntries([...needed].map((name) => [name, name])) });
}

async function openAdded({ file, readResource }: AddedFile): Promise<SourceFile> {
  if (!isLocation(file)) return openFile(file, readResource);
  const source = await sourceOf(file);
  const bytes = await source.read();
  if (isBakedRig(bytes))
    throw new Error("the clips of a baked rig can't be added; give the glTF file that it was baked from");
  return openFile(bytes, readResource ?? source.readBeside);
}

/** Reads a .glb, a .gltf or a baked rig: from a path or a URL in Node, and from a URL in a browser. */
export async function loadRig(location: string | URL, options: ImportOptions = {}): Promise<Rig> {
  checkOptions(options);
  if (!isLocation(location)) {
    throw new TypeError(`loadRig needs a path or a URL, not ${show(location)}; for bytes use importRig`);
  }
  const added: NamedFile[] = [];
  for (const item of addedFiles(options)) {
    const stem = item.name ?? (isLocation(item.file) ? stemOf(item.file) : undefined);
    added.push({ file: await inFile(item.label, () => openAdded(item)), label: item.label, stem, map: item.map });
  }
  return inFile(describeLocation(location), async () => {
    const source = await sourceOf(location);
    const bytes = await source.read();
    if (!isBakedRig(bytes))
      return bakeFiles(openFile(bytes, options.readResource ?? source.readBeside), stemOf(location), added, options);
    const rig = pickFromBaked(decodeRig(bytes), options);
    options.onReport?.({ humanoid: null, added: [], notes: [] });
    return rig;
  });
}
