// One body with the clips of several files, and their mirror images.
import { show } from '../../core/base/support/errors.ts';
import { type Animation, type Clock, findClip, type ListedAnimation } from '../file/animations.ts';
import { requireSamples } from '../file/frames.ts';
import { claimName, type Hierarchy, readHierarchy } from '../file/hierarchy.ts';
import { LIMITS, requireWithin } from '../file/limits.ts';
import { describeSkipped } from '../file/notes.ts';
import type { Sampler } from '../file/sampler.ts';
import { inFile, readAnimations, type SourceFile } from '../file/source-file.ts';
import type { AddedReport, HumanoidMap, ImportOptions, ImportReport } from '../types.ts';
import { Character } from './character.ts';
import { nameClips } from './clip-names.ts';
import { stoodUp } from './figure.ts';
import { findTwins } from './links.ts';
import { Retargeter } from './retargeter.ts';
import { planTransfer } from './transfer.ts';

/** A file to take clips from. */
export interface NamedFile {
  readonly file: SourceFile;
  /** What errors and notes call it. */
  readonly label: string;
  /** For clips that need another name. */
  readonly stem?: string;
  readonly map?: HumanoidMap;
}

export interface Joined extends Omit<ImportReport, 'notes'> {
  readonly hierarchy: Hierarchy;
  readonly animations: Animation[];
}

/** A clip of the rig. */
interface Entry {
  readonly name: string;
  readonly listed: ListedAnimation;
  /** For a mirror image, the clip that it is of. */
  readonly original?: Entry;
}

function listEntries(
  { file, stem }: Omit<NamedFile, 'label'>,
  taken: Set<string>,
  note: (text: string) => void,
  isBody: boolean,
): Entry[] {
  // Mixamo adds an empty take to each file.
  const empty = isBody ? [] : file.listed.filter(({ channels }) => channels.length === 0);
  for (const text of describeSkipped(empty)) note(text);
  for (const { name } of empty) note(`skipped clip ${show(name)}, which moves nothing`);
  const listed = file.listed.filter((animation) => !empty.includes(animation));
  return nameClips(
    listed.map(({ name }) => name),
    stem,
    taken,
  ).map((name, i) => ({ name, listed: listed[i] }));
}

/** Moves a clip from the body's whole tree to the nodes that are bones. */
function onBones(animation: Animation, tree: Hierarchy, { nodes }: Hierarchy): Animation {
  const boneOf = tree.nodes.map((index) => nodes.indexOf(index));
  const move = (samplers: ReadonlyMap<number, Sampler>, stride: number): Map<number, Sampler> =>
    new Map(
      [...samplers].flatMap(([key, sampler]): [number, Sampler][] => {
        const bone = boneOf[Math.floor(key / stride)];
        return bone < 0 ? [] : [[bone * stride + (key % stride), sampler]];
      }),
    );
  return { ...animation, curves: move(animation.curves, 3), weights: move(animation.weights, 1) };
}

/** The body's bones as they are without `add`, and any other of its nodes that the clips need. */
function listBones(
  { file, tree }: Character,
  keep: readonly (string | number)[],
  needed: readonly number[],
): Hierarchy {
  const { nodes } = readHierarchy(file.json, file.animated, keep);
  const more = needed.map((node) => tree.hierarchy.nodes[node]).filter((index) => !nodes.includes(index));
  return readHierarchy(file.json, file.animated, [...keep, ...more]);
}

export async function joinFiles(
  bodyFile: Omit<NamedFile, 'label'>,
  added: readonly NamedFile[],
  options: Pick<ImportOptions, 'clips' | 'keep' | 'mirror'>,
  clock: Clock,
  note: (text: string) => void,
): Promise<Joined> {
  const body = new Character(bodyFile.file, bodyFile.map, note);
  const taken = new Set<string>();
  const own = listEntries(bodyFile, taken, note, true);
  const files = added.map((named) => {
    const noteOfFile = (text: string): void => note(`${named.label}: ${text}`);
    const entries = listEntries(named, taken, noteOfFile, false);
    if (entries.length === 0) throw new Error(`${named.label}: it has no clips to add; export it with its animations`);
    return { ...named, entries, note: noteOfFile };
  });
  const plain = [...own, ...files.flatMap(({ entries }) => entries)];
  const originals = new Set(options.mirror?.map((clip) => plain[findClip(plain, clip)]));
  const all: Entry[] = [
    ...plain,
    ...[...originals].map((original) => ({
      ...original,
      original,
      name: claimName(taken, `${original.name}_mirrored`, taken.size),
    })),
  ];
  const chosen = [...new Set(options.clips?.map((clip) => all[findClip(all, clip)]) ?? all)];
  requireWithin(chosen.length, LIMITS.clips, 'clips', 'add fewer files');
  const wanted = new Set(chosen.map((entry) => entry.original ?? entry));

  const done = new Map<Entry, Animation>();
  const read = async (
    { file, tree, note }: Character,
    entries: readonly Entry[],
    convert = (animations: Animation[]): Animation[] => animations,
  ): Promise<void> => {
    const some = entries.filter((entry) => wanted.has(entry));
    const listed = some.map((entry) => entry.listed);
    for (const text of describeSkipped(listed)) note(text);
    const animations = await readAnimations(file, listed, tree.hierarchy, clock);
    requireSamples(animations, tree.bones.length);
    requireSamples([...done.values(), ...animations], body.tree.bones.length);
    for (const [i, animation] of convert(animations).entries()) done.set(some[i], { ...animation, name: some[i].name });
  };
  if (body.map || originals.size > 0) await body.figure();
  await read(body, own);
  const needed: number[] = [];
  const reports: AddedReport[] = [];
  for (const { file, label, map, entries, note } of files) {
    await inFile(label, async () => {
      const source = new Character(file, map, note);
      const transfer = await planTransfer(source, body, clock);
      await read(source, entries, transfer.convert);
      needed.push(...transfer.nodes);
      reports.push({
        file: label,
        clips: entries.filter((entry) => chosen.includes(entry)).map(({ name }) => name),
        humanoid: source.report(),
      });
    });
  }
  for (const entry of chosen) {
    if (!entry.original) continue;
    // The body's own clips stand as it does at rest, and retargeted ones stand up.
    const figure = own.includes(entry.original) ? await body.figure() : stoodUp(await body.figure());
    const original = done.get(entry.original) as Animation;
    const curves = new Retargeter(figure, figure, findTwins(figure), true).retarget(original, clock.rate);
    done.set(entry, { ...original, name: entry.name, curves });
  }

  const hierarchy = listBones(body, options.keep ?? [], [...needed, ...body.nodes()]);
  const animations = chosen.map((entry) => onBones(done.get(entry) as Animation, body.tree.hierarchy, hierarchy));
  return { hierarchy, animations, humanoid: body.report(), added: reports };
}
