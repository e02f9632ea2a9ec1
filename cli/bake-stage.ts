import { readFile } from 'node:fs/promises';
import { encodeStage, type Stage, type StageMesh } from 'tickback';
import type { StageOptions } from 'tickback/gltf';
import { count, printable, writeBake } from './bake-output.ts';

export interface StageFlags extends Pick<StageOptions, 'include' | 'exclude' | 'oneWay' | 'fallHeight'> {
  readonly volume?: string[];
  readonly navigation?: boolean;
  readonly scale?: number | 'fit';
  readonly options?: string;
  readonly out?: string;
  readonly json?: boolean;
}

async function readOptions(path: string): Promise<StageOptions> {
  try {
    // `trim` also drops the byte order mark that some editors write.
    const options: unknown = JSON.parse((await readFile(path, 'utf8')).trim());
    if (typeof options === 'object' && options !== null && !Array.isArray(options)) return options;
    throw new Error('it must hold one object');
  } catch (cause) {
    throw new Error(`can't read the options in ${path}: ${(cause as Error).message}`, { cause });
  }
}

function countTriangles(meshes: readonly StageMesh[] = []): number {
  return meshes.reduce((sum, { indices, positions }) => sum + (indices?.length ?? positions.length / 3) / 3, 0);
}

function report({ hash, definition }: Stage, file: string, bytes: number, json = false): string {
  const { platforms = {}, points = {}, volumes = {} } = definition;
  const triangles = countTriangles([definition, ...Object.values(platforms)].flatMap(({ meshes }) => meshes ?? []));
  const named = { points: Object.keys(points), volumes: Object.keys(volumes), platforms: Object.keys(platforms) };
  if (json) return JSON.stringify({ file, bytes, hash, triangles, ...named });
  const lines = [
    `${file}: ${count(triangles, 'triangle')}, ${count(bytes, 'byte')} (hash ${hash})`,
    ...Object.entries(named).map(([kind, names]) => `${kind}: ${names.join(', ') || 'none'}`),
  ];
  return lines.map(printable).join('\n');
}

export async function bakeStage(file: string, flags: StageFlags): Promise<void> {
  const { out, json, options, volume, scale, navigation, ...given } = flags;
  if (scale === 'fit') throw new Error('a stage needs a number for --scale: the metres in each unit of the file');
  const saved = options === undefined ? {} : await readOptions(options);
  const { loadStage } = await import('tickback/gltf');
  const stage = await loadStage(file, {
    ...saved,
    ...given,
    volumes: volume ?? saved.volumes,
    scale: scale ?? saved.scale,
    navigation: saved.navigation || navigation,
  });
  const bytes = encodeStage(stage);
  console.log(report(stage, await writeBake(file, out, 'stage', bytes), bytes.length, json));
}
