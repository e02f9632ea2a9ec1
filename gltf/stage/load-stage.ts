import { isBakedRig } from '../../core/animation/rig/baked.ts';
import { requireFields, requireList, requireNumber, requireText } from '../../core/base/support/checks.ts';
import { show } from '../../core/base/support/errors.ts';
import { defineStage, type Stage } from '../../core/gameplay/collision/stage.ts';
import { decodeStage, isBakedStage } from '../../core/gameplay/collision/stage-file.ts';
import { asBytes, viewReader } from '../file/buffers.ts';
import { checkVersion, parseContainer } from '../file/container.ts';
import { describeLocation, isLocation, sourceOf } from '../file/location.ts';
import { inFile } from '../file/source-file.ts';
import { bakeNavigation } from '../navigation/bake-navigation.ts';
import type { ParsedGltf, ResourceReader } from '../types.ts';
import { readLevel } from './read-level.ts';
import type { StageOptions } from './types.ts';

const NAME_LISTS = ['include', 'exclude', 'oneWay', 'volumes'] as const;
const BAKED_IN = [...NAME_LISTS, 'platforms', 'scale', 'solids', 'water', 'fallHeight'] as const;

function checkOptions(options: StageOptions): void {
  requireFields('the options of loadStage', options, [...BAKED_IN, 'navigation', 'draco', 'readResource']);
  for (const list of NAME_LISTS) {
    for (const name of requireList(list, options[list] ?? [])) requireText(`each name in ${list}`, name);
  }
  for (const [name, platform] of Object.entries(requireFields('platforms', options.platforms ?? {})))
    requireFields(`the platform ${show(name)}`, platform, ['path', 'loop', 'speed', 'spin']);
  requireNumber('the scale', options.scale ?? 1, 1e-6, 1e4);
}

async function readStage(
  file: Uint8Array | ParsedGltf,
  options: StageOptions,
  readResource?: ResourceReader,
): Promise<Stage> {
  if ('json' in file) return fromGltf(file, options, readResource);
  if (isBakedRig(file)) throw new Error('it is a baked rig; bake a level with `tickback bake --stage`');
  if (isBakedStage(file)) {
    const given = BAKED_IN.find((option) => options[option] !== undefined);
    if (given) throw new Error(`a baked stage can't be given ${given}; bake it again from the glTF file`);
    return decodeStage(file);
  }
  return fromGltf(parseContainer(file), options, readResource);
}

async function fromGltf(parsed: ParsedGltf, options: StageOptions, readResource?: ResourceReader): Promise<Stage> {
  const json = checkVersion(parsed.json);
  const readView = viewReader(json, parsed.resources, readResource);
  return defineStage(await readLevel({ json, readView, draco: options.draco }, options));
}

/** Reads a level from a .glb, a .gltf or a baked stage: from its bytes, a URL, or in Node a path. */
export async function loadStage(
  file: string | URL | Uint8Array | ArrayBuffer | ParsedGltf,
  options: StageOptions = {},
): Promise<Stage> {
  checkOptions(options);
  const { navigation, readResource } = options;
  const build = async (content: Uint8Array | ParsedGltf, readBeside?: ResourceReader): Promise<Stage> => {
    const stage = await readStage(content, options, readResource ?? readBeside);
    return navigation ? bakeNavigation(stage, navigation === true ? {} : navigation) : stage;
  };
  if (isLocation(file)) {
    return inFile(describeLocation(file), async () => {
      const source = await sourceOf(file);
      return build(await source.read(), source.readBeside);
    });
  }
  if (typeof file === 'object' && file !== null) {
    if ('byteLength' in file) return build(asBytes(file));
    if (file.json) return build(file);
  }
  throw new TypeError(`loadStage needs a path, a URL or the bytes of a file, not ${show(file)}`);
}
