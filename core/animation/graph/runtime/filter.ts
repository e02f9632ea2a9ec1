import { ONE } from '../../../base/math/scalar.ts';
import { requireFields } from '../../../base/support/checks.ts';
import { show, suggest } from '../../../base/support/errors.ts';
import { boneIndex } from '../../skeleton/skeleton.ts';
import type { NodeScope } from '../builder.ts';
import { FILTER_FIELDS } from '../definition/fields.ts';
import type { GraphFilter, GraphFilterMode } from '../definition/nodes.ts';
import { mulFixed } from './timing.ts';

export interface Filter {
  readonly mode: GraphFilterMode;
  /** 1 for each of `rig.tracks` that is listed. */
  readonly listed: Uint8Array;
  /** Whether the bone that root motion comes from is listed. */
  readonly listsRoot: boolean;
}

export function compileFilter(
  scope: NodeScope,
  filter: GraphFilter | undefined,
  byDefault: GraphFilterMode,
): Filter | null {
  if (!filter) return null;
  const { skeleton, tracks, rootMotion } = scope.rig;
  const purpose = `the filter of ${scope.label}`;
  requireFields(purpose, filter, FILTER_FIELDS);
  const listed = new Uint8Array(tracks.length);
  for (const bone of filter.branches ?? []) listed[boneIndex(skeleton, bone, purpose)] = 1;
  skeleton.parents.forEach((parent, bone) => {
    if (parent >= 0 && listed[parent]) listed[bone] = 1;
  });
  for (const bone of filter.bones ?? []) listed[boneIndex(skeleton, bone, purpose)] = 1;
  for (const path of filter.tracks ?? []) {
    // Search from the end, because a method or audio track may share its path with a bone.
    const track = tracks.lastIndexOf(path);
    if (track < 0) throw new Error(`the rig has no track ${show(path)} for ${purpose}${suggest(path, tracks)}`);
    listed[track] = 1;
  }
  const mode = scope.oneOf('filter mode', filter.mode ?? byDefault, ['ignore', 'pass', 'stop', 'blend']);
  return { mode, listed, listsRoot: rootMotion !== null && listed[boneIndex(skeleton, rootMotion.bone)] === 1 };
}

/** What is left of a weight on a track that is listed, or is not. */
export function filtered(mode: GraphFilterMode, listed: boolean, weight: number): number {
  if (listed) return mode === 'stop' ? 0 : weight;
  return mode === 'pass' ? 0 : mode === 'blend' ? ONE : weight;
}

/** The filters between the root and the node being processed. Only a clip that is shown needs their product. */
export class FilterStack {
  depth = 0;
  private readonly lists: Uint8Array[] = [];
  private readonly listedWeights: number[] = [];
  private readonly otherWeights: number[] = [];

  push(list: Uint8Array, listedWeight: number, otherWeight: number): void {
    this.lists[this.depth] = list;
    this.listedWeights[this.depth] = listedWeight;
    this.otherWeights[this.depth++] = otherWeight;
  }

  pop(): void {
    this.depth--;
  }

  weightOf(track: number): number {
    let weight: number = ONE;
    for (let i = 0; i < this.depth; i++) {
      weight = mulFixed(this.lists[i][track] ? this.listedWeights[i] : this.otherWeights[i], weight);
    }
    return weight;
  }

  writeMask(mask: Int32Array, tracks: number): Int32Array {
    for (let track = 0; track < tracks; track++) mask[track] = this.weightOf(track);
    return mask;
  }
}
