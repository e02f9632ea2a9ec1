import { decodeRig, isBakedRig } from '../core/animation/rig/baked.ts';
import { deriveRig } from '../core/animation/rig/define.ts';
import type { Rig } from '../core/animation/rig/rig.ts';
import { show } from '../core/base/support/errors.ts';
import { isBakedStage } from '../core/gameplay/collision/stage-file.ts';
import { bakeFiles } from './bake-files.ts';
import { findClip } from './file/animations.ts';
import { describeLocation, isLocation, sourceOf } from './file/location.ts';
import { inFile, openFile, type SourceFile } from './file/source-file.ts';
import { addedFiles, checkOptions } from './options.ts';
import { stemOf } from './retarget/clip-names.ts';
import type { NamedFile } from './retarget/join.ts';
import type { AddedFile, ImportOptions } from './types.ts';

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
    if (isBakedStage(bytes)) throw new Error('it is a baked stage; open it with loadStage');
    if (!isBakedRig(bytes))
      return bakeFiles(openFile(bytes, options.readResource ?? source.readBeside), stemOf(location), added, options);
    const rig = pickFromBaked(decodeRig(bytes), options);
    options.onReport?.({ humanoid: null, added: [], notes: [] });
    return rig;
  });
}
