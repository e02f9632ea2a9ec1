import { type Command, InvalidArgumentError, Option } from 'commander';
import { encodeRig, fx, type Rig } from 'tickback';
import type { ImportOptions, ImportReport } from 'tickback/gltf';
import { describeImport, type MapEntry, mapsFor, parseMapEntry } from './bake-humanoids.ts';
import { count, printable, writeBake } from './bake-output.ts';
import { bakeStage, type StageFlags } from './bake-stage.ts';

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

async function bakeRig(file: string, { out, clip, json, add = [], map = [], ...options }: BakeOptions): Promise<void> {
  const { loadRig } = await import('tickback/gltf');
  let found: ImportReport = { humanoid: null, added: [], notes: [] };
  const onReport = (given: ImportReport): void => {
    found = given;
  };
  const rig = await loadRig(file, { ...options, ...mapsFor(file, add, map), clips: clip, onReport });
  const bytes = encodeRig(rig);
  const output = await writeBake(file, out, 'rig', bytes);
  console.log(report(rig, file, found, output, bytes.length, json));
}

const RIG_ONLY = ['clip', 'keep', 'add', 'map', 'mirror', 'turn', 'rate', 'snap'];

function stageOptions(): Option[] {
  const names = (flag: string, what: string): Option =>
    new Option(`${flag} <node>`, `${what}; * is any text; may be repeated`).argParser<string[]>(collect);
  return [
    names('--include', 'make only this node solid'),
    names('--exclude', 'leave a node out'),
    names('--one-way', 'make a node solid only from above'),
    names('--volume', 'make a trigger volume of a node'),
    new Option('--fall-height <y>', 'the height below which an actor has fallen').argParser(parseNumber),
    new Option('--navigation', 'add a navigation mesh; needs the navcat package'),
    new Option('--options <file>', "a JSON file of loadStage's options, such as platforms"),
  ];
}

async function bake(
  file: string,
  { stage, ...options }: BakeOptions & StageFlags & { stage?: boolean },
): Promise<void> {
  if (stage) return bakeStage(file, options);
  const stray = stageOptions().find((option) => option.attributeName() in options);
  if (stray) throw new Error(`${stray.long} is for a level; add --stage`);
  return bakeRig(file, options);
}

export function addBakeCommand(program: Command): void {
  const command = program
    .command('bake')
    .description('Bake the skeleton and clips of a glTF file into a fixed-point rig, or its meshes into a stage.')
    .argument('<file>', 'a .glb, .gltf or .vrm file')
    .option('-o, --out <file>', 'where to write it (default: beside the input, as .rig or .stage)')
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
  command.addOption(new Option('--stage', 'bake a level into a stage, with the options below').conflicts(RIG_ONLY));
  for (const option of stageOptions()) command.addOption(option);
}
