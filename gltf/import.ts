import type { Rig } from '../core/animation/rig/rig.ts';
import { bakeFiles } from './bake-files.ts';
import { inFile, openFile } from './file/source-file.ts';
import { addedFiles, checkOptions } from './options.ts';
import type { NamedFile } from './retarget/join.ts';
import type { ImportOptions, ParsedGltf } from './types.ts';

/** Bakes the skeleton and animations of a .glb or .gltf into a rig, which is the same in every engine. */
export async function importRig(
  file: Uint8Array | ArrayBuffer | ParsedGltf,
  options: ImportOptions = {},
): Promise<Rig> {
  checkOptions(options);
  const body = openFile(file, options.readResource);
  const added: NamedFile[] = [];
  for (const { file: clips, label, name, map, readResource } of addedFiles(options)) {
    added.push({ file: await inFile(label, () => openFile(clips, readResource)), label, stem: name, map });
  }
  return bakeFiles(body, undefined, added, options);
}
