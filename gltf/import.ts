import { rowCount } from '../core/animation/clip/curves.ts';
import { keyedAtRest } from '../core/animation/clip/motion.ts';
import { assembleRig } from '../core/animation/rig/assemble.ts';
import type { Rig, RigOrigin } from '../core/animation/rig/rig.ts';
import { ZERO } from '../core/base/math/scalar.ts';
import { requireFields, requireRate } from '../core/base/support/checks.ts';
import { show } from '../core/base/support/errors.ts';
import { type BakeContext, bakeMotion, bakeSkeleton } from './bake.ts';
import { readAccessors } from './file/accessors.ts';
import { type Animation, findClip, listAnimations, readAnimation } from './file/animations.ts';
import { asBytes, viewReader } from './file/buffers.ts';
import { checkVersion, parseContainer } from './file/container.ts';
import { readHierarchy } from './file/hierarchy.ts';
import { LIMITS, requireWithin } from './file/limits.ts';
import { fitScale, foldScales } from './fold.ts';
import { listMorphs, type Morph, morphTracks } from './morphs.ts';
import type { ImportOptions, ParsedGltf } from './types.ts';

const REST_POSE: Animation = {
  name: '',
  length: ZERO,
  curves: /* @__PURE__ */ new Map(),
  weights: /* @__PURE__ */ new Map(),
};

export function checkOptions(options: ImportOptions): void {
  requireFields('the options of an import', options, ['rate', 'scale', 'clips', 'keep', 'snap', 'readResource']);
  const { rate = 60, scale = 1, clips = [], keep = [] } = options;
  requireRate('the rate', rate);
  if (scale !== 'fit' && !(Number.isFinite(scale) && scale > 0)) {
    throw new RangeError(`the scale must be a number above 0 or "fit", not ${show(scale)}`);
  }
  if (!Array.isArray(clips) || !Array.isArray(keep)) throw new TypeError('"clips" and "keep" must be arrays');
}

function parse(file: Uint8Array | ArrayBuffer | ParsedGltf): ParsedGltf {
  if (typeof file === 'object' && file !== null) {
    if ('byteLength' in file) return parseContainer(asBytes(file));
    if (typeof file.json === 'object' && file.json !== null) return file;
  }
  throw new TypeError(`importRig needs the bytes of a file, not ${show(file)}; for a path or a URL use loadRig`);
}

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

function countSamples(animations: readonly Animation[], bones: number): number {
  return animations.reduce((sum, { length, weights }) => {
    const morphs = [...weights.values()].reduce((count, { width }) => count + width, 0);
    return sum + rowCount(length) * (bones + morphs);
  }, 0);
}

/** Bakes the skeleton and animations of a .glb or .gltf into a rig, which is the same in every engine. */
export async function importRig(
  file: Uint8Array | ArrayBuffer | ParsedGltf,
  options: ImportOptions = {},
): Promise<Rig> {
  checkOptions(options);
  const { rate = 60, snap = false, keep = [] } = options;
  const parsed = parse(file);
  const json = checkVersion(parsed.json);
  const listed = listAnimations(json);
  const chosen = [...new Set(options.clips?.map((clip) => listed[findClip(listed, clip)]) ?? listed)];
  const hierarchy = readHierarchy(
    json,
    new Set(listed.flatMap(({ channels }) => channels.map(({ node }) => node))),
    keep,
  );

  const wanted = new Set(
    chosen.flatMap(({ channels }) => channels.flatMap(({ sampler }) => [sampler.input, sampler.output])),
  );
  const numbers = await readAccessors(json, wanted, viewReader(json, parsed.resources, options.readResource));
  const animations = chosen.map((animation) => readAnimation(animation, hierarchy, numbers, { rate, snap }));
  const samples = countSamples(animations, hierarchy.nodes.length);
  requireWithin(samples, LIMITS.samples, 'samples (frames times bones and morphs)', 'import fewer clips');

  const scale = options.scale === 'fit' ? fitScale(hierarchy, [REST_POSE, ...animations], rate) : (options.scale ?? 1);
  const context: BakeContext = { hierarchy, folds: foldScales(hierarchy, animations, scale), scale, rate };
  const skeleton = bakeSkeleton(context);
  const morphs = listMorphs(json, hierarchy, animations);
  return assembleRig({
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
}
