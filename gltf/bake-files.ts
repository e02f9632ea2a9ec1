import { keyedAtRest } from '../core/animation/clip/motion.ts';
import { assembleRig } from '../core/animation/rig/assemble.ts';
import type { Rig, RigOrigin } from '../core/animation/rig/rig.ts';
import { ZERO } from '../core/base/math/scalar.ts';
import { type BakeContext, bakeMotion, bakeSkeleton } from './bake.ts';
import { type Animation, type Clock, findClip } from './file/animations.ts';
import { requireSamples } from './file/frames.ts';
import { readHierarchy } from './file/hierarchy.ts';
import { describeSkipped } from './file/notes.ts';
import { readAnimations, type SourceFile } from './file/source-file.ts';
import { fitScale, foldScales } from './fold.ts';
import { listMorphs, type Morph, morphTracks } from './morphs.ts';
import { type Joined, joinFiles, type NamedFile } from './retarget/join.ts';
import { rigidTopNodes, turnModel } from './turn.ts';
import type { ImportOptions } from './types.ts';

const REST_POSE: Animation = {
  name: '',
  length: ZERO,
  curves: /* @__PURE__ */ new Map(),
  weights: /* @__PURE__ */ new Map(),
};

function describeOrigin({ hierarchy, folds, scale }: BakeContext, morphs: readonly Morph[]): RigOrigin {
  const { nodes, roles } = hierarchy;
  return {
    scale,
    bones: nodes.map((node, bone) => ({
      node,
      role: roles[bone],
      positionFactor: folds.positions[bone],
      scaleFactor: folds.scales[bone],
    })),
    morphs: morphs.map(({ path, bone, target }) => ({ path, node: nodes[bone], target })),
  };
}

async function readAlone(
  file: SourceFile,
  { clips, keep = [] }: ImportOptions,
  clock: Clock,
  note: (text: string) => void,
): Promise<Joined> {
  const { json, listed, animated } = file;
  const chosen = [...new Set(clips?.map((clip) => listed[findClip(listed, clip)]) ?? listed)];
  const hierarchy = readHierarchy(json, animated, keep);
  for (const text of describeSkipped(chosen)) note(text);
  return { hierarchy, animations: await readAnimations(file, chosen, hierarchy, clock), humanoid: null, added: [] };
}

/** Bakes a body with the clips of the `added` files. `stem` names those of its own clips whose names are useless. */
export async function bakeFiles(
  file: SourceFile,
  stem: string | undefined,
  added: readonly NamedFile[],
  options: ImportOptions,
): Promise<Rig> {
  const { rate = 60, snap = false, turn = 0, map, mirror = [] } = options;
  const { json } = file;
  const notes: string[] = [];
  const note = (text: string): void => void notes.push(text);
  const turns = turn % 360 !== 0;
  const picks = { ...options, keep: [...(options.keep ?? []), ...(turns ? rigidTopNodes(json) : [])] };
  const read =
    added.length > 0 || mirror.length > 0 || map
      ? await joinFiles({ file, stem: added.length > 0 ? stem : undefined, map }, added, picks, { rate, snap }, note)
      : await readAlone(file, picks, { rate, snap }, note);
  const { hierarchy, animations } = turns ? turnModel(read.hierarchy, read.animations, turn) : read;
  requireSamples(animations, hierarchy.nodes.length);

  const scale = options.scale === 'fit' ? fitScale(hierarchy, [REST_POSE, ...animations], rate) : (options.scale ?? 1);
  const context: BakeContext = { hierarchy, folds: foldScales(hierarchy, animations, scale), scale, rate, note };
  const skeleton = bakeSkeleton(context);
  const morphs = listMorphs(json, hierarchy, animations);
  const rig = assembleRig({
    skeleton,
    rate,
    clips: animations.map((animation) => {
      const motion = bakeMotion(context, skeleton, animation);
      return {
        name: animation.name,
        length: animation.length,
        loop: false,
        step: 0,
        imported: true,
        motion,
        tracks: morphTracks(animation, morphs, rate),
        ...keyedAtRest(motion, animation.curves.keys()),
      };
    }),
    defaults: Object.fromEntries(morphs.map(({ path, weight }) => [path, weight])),
    rootMotion: null,
    origin: describeOrigin(context, morphs),
  });
  options.onReport?.({ humanoid: read.humanoid, added: read.added, notes });
  return rig;
}
