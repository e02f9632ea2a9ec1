import type { GLTF } from '@gltf-transform/core';
import { show } from '../../core/base/support/errors.ts';
import type { ParsedGltf, ResourceReader } from '../types.ts';
import { readAccessors } from './accessors.ts';
import { type Animation, type Clock, type ListedAnimation, listAnimations, readAnimation } from './animations.ts';
import { asBytes, viewReader } from './buffers.ts';
import { checkVersion, parseContainer } from './container.ts';
import type { Hierarchy } from './hierarchy.ts';

/** A glTF file whose JSON is parsed, and whose buffers are read as they are needed. */
export interface SourceFile {
  readonly json: GLTF.IGLTF;
  readonly listed: readonly ListedAnimation[];
  /** The nodes that any of its clips animates. */
  readonly animated: ReadonlySet<number>;
  readView(index: number): Promise<Uint8Array>;
}

function parse(file: unknown): ParsedGltf {
  if (typeof file === 'object' && file !== null) {
    if ('byteLength' in file) return parseContainer(asBytes(file as ArrayBuffer));
    if ('json' in file && typeof file.json === 'object' && file.json !== null) return file as ParsedGltf;
  }
  throw new TypeError(`importRig needs the bytes of a file, not ${show(file)}; for a path or a URL use loadRig`);
}

export function openFile(file: unknown, readResource?: ResourceReader): SourceFile {
  const parsed = parse(file);
  const json = checkVersion(parsed.json);
  const listed = listAnimations(json);
  const animated = new Set(listed.flatMap(({ channels }) => channels.map(({ node }) => node)));
  return { json, listed, animated, readView: viewReader(json, parsed.resources, readResource) };
}

export async function readAnimations(
  { json, readView }: SourceFile,
  chosen: readonly ListedAnimation[],
  hierarchy: Hierarchy,
  clock: Clock,
): Promise<Animation[]> {
  const wanted = new Set(
    chosen.flatMap(({ channels }) => channels.flatMap(({ sampler }) => [sampler.input, sampler.output])),
  );
  const numbers = await readAccessors(json, wanted, readView);
  return chosen.map((animation) => readAnimation(animation, hierarchy, numbers, clock));
}

/** Runs `work`, and puts a file's name in front of its error. */
export async function inFile<Result>(label: string, work: () => Result | Promise<Result>): Promise<Result> {
  try {
    return await work();
  } catch (cause) {
    throw new Error(`${label}: ${(cause as Error).message}`, { cause });
  }
}
