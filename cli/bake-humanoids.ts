// How `bake` reads corrections to humanoid maps, and prints what it found.
import { basename, resolve } from 'node:path';
import { InvalidArgumentError } from 'commander';
import type { Humanoid, HumanoidMap, ImportOptions, ImportReport } from 'tickback/gltf';

/** One `--map`. With no file it is for the body, and with no node the bone is left out. */
export interface MapEntry {
  readonly file: string | undefined;
  readonly bone: string;
  readonly node: string | null;
}

export function parseMapEntry(text: string, earlier: MapEntry[] = []): MapEntry[] {
  const [, file, bone, node] = /^(?:([^=]+):)?\s*(\w+)\s*=\s*(.*)$/.exec(text) ?? [];
  if (bone === undefined)
    throw new InvalidArgumentError('It must be like leftHand=wrist.L, or clips.glb:leftHand=wrist.L.');
  return [...earlier, { file, bone, node: node || null }];
}

/** The files to add and the body, each with its own corrections. A file may be given by its name alone. */
export function mapsFor(
  body: string,
  added: readonly string[],
  entries: readonly MapEntry[],
): Pick<ImportOptions, 'add' | 'map'> {
  const isFor = ({ file = body }: MapEntry, path: string): boolean =>
    resolve(file) === resolve(path) || file === basename(path);
  const stray = entries.find((entry) => ![body, ...added].some((path) => isFor(entry, path)));
  if (stray) throw new Error(`--map names ${stray.file}, which is not among the files: ${[body, ...added].join(', ')}`);
  const mapOf = (own: readonly MapEntry[]): HumanoidMap | undefined =>
    own.length > 0 ? Object.fromEntries(own.map(({ bone, node }) => [bone, node])) : undefined;
  return {
    map: mapOf(entries.filter((entry) => isFor(entry, body))),
    add: added.map((file) => ({
      file,
      map: mapOf(entries.filter((entry) => entry.file !== undefined && isFor(entry, file))),
    })),
  };
}

const FOUND_BY = { table: 'its VRM table', names: 'name', shape: 'shape', map: '--map' } as const;
const FINGER = /Thumb|Index|Middle|Ring|Little/;

/** The bones that share a line: the trunk, a limb or a finger. */
function partOf(bone: string): string {
  const side = /^(left|right)/.exec(bone)?.[0];
  return side ? side + (FINGER.exec(bone)?.[0] ?? /Leg|Foot|Toes/.test(bone)) : '';
}

function describeBones({ bones, missing }: Humanoid): string[] {
  const lines = new Map<string, string>();
  for (const [bone, node] of Object.entries(bones))
    lines.set(partOf(bone), `${lines.get(partOf(bone)) ?? ' '} ${bone}=${node}`);
  const hasFingers = Object.keys(bones).some((bone) => FINGER.test(bone));
  const absent = hasFingers ? missing : [...missing.filter((bone) => !FINGER.test(bone)), 'fingers'];
  return [...lines.values(), ...(absent.length > 0 ? [`  missing: ${absent.join(', ')}`] : [])];
}

/** The lines that follow a rig's clips: each humanoid's map, as `--map` takes it, and the notes. */
export function describeImport(body: string, { humanoid, added, notes }: ImportReport): string[] {
  const printed = new Map<string, string>();
  const describe = (file: string, found: Humanoid, what: string): string[] => {
    const lines = describeBones(found);
    const twin = printed.get(lines.join());
    if (twin !== undefined) return [`${file}: ${what}, with the bones of ${twin}`];
    printed.set(lines.join(), file);
    const facing = found.facing === 0 ? '' : `, facing ${found.facing}° from +z`;
    return [`${file}: ${what}${facing}, with bones found by ${FOUND_BY[found.foundBy]}`, ...lines];
  };
  return [
    ...(humanoid ? describe(body, humanoid, 'the body') : []),
    ...added.flatMap(({ file, humanoid }) =>
      humanoid ? describe(file, humanoid, 'retargeted') : [`${file}: copied, as it has the body's skeleton`],
    ),
    ...notes.map((note) => `note: ${note}`),
  ];
}
