import { mkdir, open, rename, rm, stat, writeFile } from 'node:fs/promises';
import { dirname, format, parse } from 'node:path';
import { type Command, InvalidArgumentError } from 'commander';
import { encodeRig, fx, type Rig } from 'tickback';
import type { ImportOptions, ImportReport } from 'tickback/gltf';
import { describeImport, type MapEntry, mapsFor, parseMapEntry } from './bake-humanoids.ts';

interface BakeOptions extends Pick<ImportOptions, 'rate' | 'scale' | 'keep' | 'snap' | 'mirror' | 'turn'> {
  readonly add?: string[];
  readonly map?: MapEntry[];
  readonly out?: string;
  readonly clip?: string[];
  readonly json?: boolean;
}

function parseNumber(text: string): number {
  if (text.trim() === '' || Number.isNaN(Number(text))) throw new InvalidArgumentError('It must be a number.');
  return Number(text);
}

function collect(item: string, items: string[] = []): string[] {
  return [...items, item];
}

/** Adds the options that `bake` and `pose` share. */
export function withImportOptions(command: Command, defaultScale: string): Command {
  return command
    .option('--rate <hz>', 'frames in a second (default: 60)', parseNumber)
    .option('--scale <factor>', `rig units for each unit of the file, or "fit" (default: ${defaultScale})`, (text) =>
      text === 'fit' ? text : parseNumber(text),
    )
    .option('--snap', 'move keys that are within rounding of a whole frame onto it');
}

/** Text from a file, with no control characters to upset a terminal. */
export function printable(text: string): string {
  return text.replace(/\p{Cc}/gu, '\ufffd');
}

/** Whether writing to `path` would lose nothing but an earlier bake. */
async function isReplaceable(path: string): Promise<boolean> {
  const found = await stat(path).catch(() => undefined);
  if (!found?.isFile()) return !found;
  if (found.size === 0) return true;
  const file = await open(path);
  try {
    const { buffer } = await file.read(Buffer.alloc(4), 0, 4, 0);
    return buffer.toString('latin1') === 'TBRG';
  } finally {
    await file.close();
  }
}

async function checkOutput(input: string, output: string): Promise<void> {
  const [from, to] = await Promise.all([input, output].map((path) => stat(path).catch(() => undefined)));
  if (from && to && from.dev === to.dev && from.ino === to.ino) {
    throw new Error(`${output} is the input; choose another output with --out`);
  }
  if (!(await isReplaceable(output))) {
    throw new Error(`${output} exists and is not a baked rig; remove it, or choose another output with --out`);
  }
}

/** Writes beside `path` and then renames, so that `path` is never half written. */
async function writeAtomically(path: string, bytes: Uint8Array): Promise<void> {
  const temporary = `${path}.${process.pid}.tmp`;
  try {
    await mkdir(dirname(path), { recursive: true });
    await writeFile(temporary, bytes, { flush: true });
    await rename(temporary, path);
  } catch (error) {
    await rm(temporary, { force: true }).catch(() => undefined);
    throw new Error(`can't write ${path} (${(error as NodeJS.ErrnoException).code}); choose another output with --out`);
  }
}

function count(amount: number, noun: string): string {
  return `${amount} ${noun}${amount === 1 ? '' : 's'}`;
}

function report(rig: Rig, input: string, found: ImportReport, file: string, bytes: number, json = false): string {
  const { hash, rate, skeleton } = rig;
  const clips = rig.clips.map(({ name, length }) => ({ name, frames: Number(fx.toNumber(length).toFixed(2)) }));
  const scale = rig.origin?.scale ?? 1;
  if (json) return JSON.stringify({ file, bytes, hash, rate, scale, bones: skeleton.names, clips, ...found });
  const contents = `${count(skeleton.names.length, 'bone')}, ${count(clips.length, 'clip')}, ${count(bytes, 'byte')}`;
  const lines = [
    `${file}: ${contents} (${rate} Hz, scale ${scale}, hash ${hash})`,
    `bones: ${skeleton.names.join(', ') || 'none'}`,
    `clips:${clips.length > 0 ? '' : ' none'}`,
    ...clips.map(({ name, frames }, index) => `${String(index).padStart(4)}  ${name} (${count(frames, 'frame')})`),
    ...describeImport(input, found),
  ];
  return lines.map(printable).join('\n');
}

async function bake(file: string, { out, clip, json, add = [], map = [], ...options }: BakeOptions): Promise<void> {
  const output = out ?? format({ ...parse(file), base: undefined, ext: '.rig' });
  const { loadRig } = await import('tickback/gltf');
  let found: ImportReport = { humanoid: null, added: [], notes: [] };
  const onReport = (given: ImportReport): void => {
    found = given;
  };
  const rig = await loadRig(file, { ...options, ...mapsFor(file, add, map), clips: clip, onReport });
  await checkOutput(file, output);
  const bytes = encodeRig(rig);
  await writeAtomically(output, bytes);
  console.log(report(rig, file, found, output, bytes.length, json));
}

export function addBakeCommand(program: Command): void {
  const command = program
    .command('bake')
    .description('Bake the skeleton and clips of a glTF file into a fixed-point rig.')
    .argument('<file>', 'a .glb, .gltf or .vrm file')
    .option('-o, --out <file>', 'where to write the rig (default: beside the input, as .rig)')
    .option('--clip <name-or-index>', 'bake only this clip; may be repeated', collect)
    .option('--keep <node>', 'make a bone of a node that nothing moves; may be repeated', collect)
    .option('--add <files...>', 'add the clips of other files, retargeted if their skeletons differ; may be repeated')
    .option(
      '--map <[file:]bone=node>',
      'correct a humanoid bone of the body, or of an added file; may be repeated',
      parseMapEntry,
    )
    .option('--mirror <name-or-index>', 'add a clip again as NAME_mirrored, left for right; may be repeated', collect)
    .option('--turn <degrees>', 'turn the model about y, such as by 180 if it faces -z', parseNumber);
  withImportOptions(command, '1').option('--json', 'print the report as JSON').action(bake);
}
