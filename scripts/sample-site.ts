// What `npm start` and `npm run build` share.
import { readFileSync } from 'node:fs';
import { basename, dirname, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import type { Command } from 'commander';
import type { ConnectOptions } from 'tickback/peerjs';

export const viteConfig: string = fileURLToPath(new URL('../vite.config.ts', import.meta.url));

/** npm runs a script in the package's folder, but a path means what it did where it was typed. */
export function typedPath(path: string): string {
  return resolve(process.env.INIT_CWD ?? '.', path);
}

function read(path: string): Buffer {
  try {
    return readFileSync(path);
  } catch (error) {
    const { code } = error as NodeJS.ErrnoException;
    const cause = { ENOENT: 'there is no such file', EISDIR: 'it is a folder' }[`${code}`] ?? code;
    throw new Error(`--model can't read ${JSON.stringify(path)}: ${cause}`);
  }
}

/** The buffers and images that a glTF file keeps in files beside it. */
function companionsOf(path: string, bytes: Buffer): string[] {
  const isBinary = bytes.toString('latin1', 0, 4) === 'glTF';
  try {
    // In a .glb the JSON follows a 12-byte header, its own length and its type.
    const json = isBinary ? bytes.subarray(20, 20 + bytes.readUInt32LE(12)) : bytes;
    const { asset, buffers = [], images = [] } = JSON.parse(new TextDecoder().decode(json));
    if (!asset || (isBinary && bytes.readUInt32LE(8) > bytes.length)) throw new Error('not glTF');
    const uris: (string | undefined)[] = [...buffers, ...images].map((resource) => resource.uri);
    return uris.flatMap((uri) => (uri === undefined || /^\w+:/.test(uri) ? [] : [decodeURIComponent(uri)]));
  } catch {
    throw new Error(`--model ${JSON.stringify(path)} is not a whole glTF file; give a .glb or a .gltf`);
  }
}

/** The files that the sample reads beside its own, by their path in the site: config.json, and any model. */
export function settingsFiles(network: ConnectOptions, modelFile: string | undefined): Map<string, Buffer> {
  const files = new Map<string, Buffer>();
  let model: { url: string; name: string } | undefined;
  if (modelFile !== undefined) {
    const path = typedPath(modelFile);
    const [name, bytes] = [basename(path), read(path)];
    model = { url: `./model/${encodeURIComponent(name)}`, name };
    files.set(`model/${name}`, bytes);
    for (const companion of companionsOf(path, bytes)) {
      // Whoever can open the page can fetch these, so a model may not name just any file.
      if (/^[/\\]|(^|[/\\])\.\.([/\\]|$)/.test(companion))
        throw new Error(`--model needs ${JSON.stringify(companion)}, outside its folder; export it as one .glb`);
      files.set(`model/${companion.replace(/^\.\//, '')}`, read(resolve(dirname(path), companion)));
    }
  }
  return files.set('config.json', Buffer.from(`${JSON.stringify({ network, model }, null, 2)}\n`));
}

/** Runs a script's command, and reports a failure without a stack trace. */
export async function run(command: Command): Promise<void> {
  try {
    await command.showHelpAfterError('(add -- --help for usage)').parseAsync();
  } catch (error) {
    console.error(`tickback: ${error instanceof Error ? error.message : error}`);
    process.exit(1);
  }
}
