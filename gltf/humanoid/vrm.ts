import type { GLTF } from '@gltf-transform/core';
import { type BoneMap, HUMAN_BONES } from './bones.ts';
import type { NodeTree } from './tree.ts';

interface TableEntry {
  readonly bone?: unknown;
  readonly node?: unknown;
}

interface VrmExtension {
  /** A list in VRM 0.x, and an object by bone in VRM 1.0 and .vrma. */
  readonly humanoid?: { readonly humanBones?: Readonly<Record<string, TableEntry | null>> | (TableEntry | null)[] };
}

/** VRM 0.x names a thumb's bones as it does a finger's. */
function modernName(bone: string): string {
  return bone.replace('ThumbProximal', 'ThumbMetacarpal').replace('ThumbIntermediate', 'ThumbProximal');
}

/** The bones in a file's own VRM table. It is empty if the file has none. */
export function readVrmTable({ extensions }: GLTF.IGLTF, { hierarchy }: NodeTree): BoneMap {
  const { VRMC_vrm, VRMC_vrm_animation, VRM } = (extensions ?? {}) as Record<string, VrmExtension | undefined>;
  const table = (VRMC_vrm ?? VRMC_vrm_animation ?? VRM)?.humanoid?.humanBones ?? {};
  const entries = new Map(
    Array.isArray(table) ? table.map((entry) => [modernName(String(entry?.bone)), entry]) : Object.entries(table),
  );
  const found = HUMAN_BONES.map((bone) => [bone, hierarchy.nodes.indexOf(entries.get(bone)?.node as number)] as const);
  return Object.fromEntries(found.filter(([, node]) => node >= 0));
}
