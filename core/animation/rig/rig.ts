import { show, suggest } from '../../base/support/errors.ts';
import type { Clip, ClipSource } from '../clip/clip.ts';
import type { TrackValue } from '../clip/definition.ts';
import type { BoneRef, Skeleton } from '../skeleton/skeleton.ts';

/** A clip, by name or by index. */
export type ClipRef = string | number;

/** A property that value or Bezier tracks set. */
export interface ValueChannel {
  /** `node:property` */
  readonly path: string;
  readonly kind: 'number' | 'vector' | 'boolean' | 'string';
  /** True if the last layer sets it, and false if layers blend it. */
  readonly discrete: boolean;
  /** Where it starts in a values buffer. */
  readonly slot: number;
  /** How many slots it takes: 1, except for a vector. */
  readonly size: number;
  /** Its place in `rig.tracks`. */
  readonly track: number;
  /** For a string channel, its possible values. The slot holds an index into them. */
  readonly labels: readonly string[];
}

/** Which of a bone's movement is the character's own, to be taken out of the pose and reported instead. */
export interface RootMotionOptions {
  readonly bone: BoneRef;
  /** The axes of model space that count as travel. Default `xz`, which leaves bobbing and jumping in the pose. */
  readonly travel?: '' | 'x' | 'y' | 'z' | 'xy' | 'xz' | 'yz' | 'xyz';
  /** Whether turning about y counts. Default true. */
  readonly turn?: boolean;
}

/** `RootMotionOptions` with nothing left out, and the bone as an index. */
export interface RootMotion extends Required<RootMotionOptions> {
  readonly bone: number;
}

/** Where one bone came from in a glTF file. */
export interface BoneOrigin {
  /** The glTF node index. */
  readonly node: number;
  /** `ancestor` is a node that is only there to carry others. */
  readonly role: 'joint' | 'animated' | 'kept' | 'ancestor';
  /** The node's own position is the bone's local position times this. */
  readonly positionFactor: number;
  /** The node's own scale is the bone's local scale times this. */
  readonly scaleFactor: number;
}

/** How an imported rig maps back onto its glTF file. It is for drawing: the simulation never reads it. */
export interface RigOrigin {
  /** Rig units for each unit of the file. Scale the drawn scene by it. */
  readonly scale: number;
  /** One for each bone. */
  readonly bones: readonly BoneOrigin[];
  /** The value channels that are morph weights, with their glTF node index and morph target index. */
  readonly morphs: readonly { readonly path: string; readonly node: number; readonly target: number }[];
}

/** A skeleton with its compiled clips. It is immutable, and shared by every actor that uses it. */
export interface Rig {
  readonly skeleton: Skeleton;
  /** The frames in a second of its clips. It must be the rate of a game that lists it. */
  readonly rate: number;
  readonly clips: readonly Clip[];
  /** What a filter can name: each bone in order, then the path of every other track. */
  readonly tracks: readonly string[];
  readonly channels: readonly ValueChannel[];
  /** The value of each channel's slots with no animation. */
  readonly restValues: Int32Array;
  /** How root motion was taken out of the clips, or null if it is still in them. */
  readonly rootMotion: RootMotion | null;
  /** Null for a rig that was not imported. */
  readonly origin: RigOrigin | null;
  /** Changes with any bone, key or setting. */
  readonly hash: string;
  /** @internal */
  readonly source: RigSource;
}

/** All that a rig is made from: what its hash covers, and what a baked file stores. */
export interface RigSource extends Pick<Rig, 'skeleton' | 'rate' | 'rootMotion' | 'origin'> {
  readonly clips: readonly ClipSource[];
  readonly defaults: Readonly<Record<string, TrackValue>>;
}

/** A rig's clip. `purpose` says in the error what the clip was wanted for. */
export function getClip({ clips }: Pick<Rig, 'clips'>, clip: ClipRef, purpose?: string): Clip {
  const found = typeof clip === 'number' ? clips[clip] : clips.find(({ name }) => name === clip);
  if (found) return found;
  const names = clips.map(({ name }) => name);
  throw new Error(
    `the rig has no clip ${show(clip)}${purpose ? ` for ${purpose}` : ''}${suggest(String(clip), names)}`,
  );
}
