// The public types. They import nothing of @gltf-transform, whose own types need a newer library than users may have.
import type { ClipRef } from '../core/animation/rig/rig.ts';

/** A parsed glTF file, as @gltf-transform's `readAsJSON` gives it. */
export interface ParsedGltf {
  readonly json: object;
  /** Buffers by their URI. That of a .glb is under `@glb.bin`. */
  readonly resources?: Readonly<Record<string, Uint8Array>>;
}

/** Gives the bytes of a file that a .gltf refers to. `uri` is as the file has it, percent signs and all. */
export type ResourceReader = (uri: string) => Uint8Array | ArrayBuffer | Promise<Uint8Array | ArrayBuffer>;

/** A bone of a humanoid. The names are those of VRM 1.0, and `root` is the bone that carries the hips. */
export type HumanBone =
  | 'root'
  | 'hips'
  | 'spine'
  | 'chest'
  | 'upperChest'
  | 'neck'
  | 'head'
  | `${'left' | 'right'}${
      | 'Shoulder'
      | 'UpperArm'
      | 'LowerArm'
      | 'Hand'
      | 'UpperLeg'
      | 'LowerLeg'
      | 'Foot'
      | 'Toes'
      | `Thumb${'Metacarpal' | 'Proximal' | 'Distal'}`
      | `${'Index' | 'Middle' | 'Ring' | 'Little'}${'Proximal' | 'Intermediate' | 'Distal'}`}`;

/** Corrections to the humanoid bones that are found: a node's name or index, or null for a bone that the file lacks. */
export type HumanoidMap = Readonly<Partial<Record<HumanBone, string | number | null>>>;

/** A glTF file whose clips are added to a body. */
export interface AddedFile {
  /** A path or a URL for `loadRig`. Bytes or a parsed file for `loadRig` or `importRig`. */
  readonly file: string | URL | Uint8Array | ArrayBuffer | ParsedGltf;
  /** What its clips are called if their own names are useless or taken. Default: the file's name, less its extension. */
  readonly name?: string;
  /** Corrects this file's humanoid bones. */
  readonly map?: HumanoidMap;
  /** Gives a .bin file that this file refers to. */
  readonly readResource?: ResourceReader;
}

/** The humanoid that was found in a file. */
export interface Humanoid {
  /** How its limbs were found: in its VRM table, by their names, by their shape, or only from a `map`. */
  readonly foundBy: 'table' | 'names' | 'shape' | 'map';
  /** The name of each bone's node. */
  readonly bones: Readonly<Partial<Record<HumanBone, string>>>;
  /** The bones that it does without. */
  readonly missing: readonly HumanBone[];
  /** The way that it faces in its file, in degrees about y from +z toward +x. A `turn` of minus this makes it face +z. */
  readonly facing: number;
}

/** What became of one added file. */
export interface AddedReport {
  /** Its path or URL, or else its name. */
  readonly file: string;
  /** The names that its clips have in the rig. */
  readonly clips: readonly string[];
  /** Null if it has the body's skeleton, so that its clips were copied and not retargeted. */
  readonly humanoid: Humanoid | null;
}

/** What an import found and did. */
export interface ImportReport {
  /** The body's bones, if clips were retargeted or mirrored, or it was given a `map`. */
  readonly humanoid: Humanoid | null;
  readonly added: readonly AddedReport[];
  /** What was skipped or approximated, a sentence each. */
  readonly notes: readonly string[];
}

/** How to turn a glTF file into a rig. */
export interface ImportOptions {
  /** The frames in a second to bake at, which must be the game's rate. Default 60. */
  readonly rate?: number;
  /** The rig's units for each of the file's. Default 1. `fit` enlarges a model under one unit in size, for precision. */
  readonly scale?: number | 'fit';
  /** The clips to import, by name or index, of the file's own and those added. Default all. The bones are the same either way. */
  readonly clips?: readonly ClipRef[];
  /** Nodes to make bones of though nothing moves them, such as sockets, by name or index. */
  readonly keep?: readonly (string | number)[];
  /** Moves keys that are within rounding of a whole frame onto it. Default false, which plays them as three.js does. */
  readonly snap?: boolean;
  /** Gives a .bin file that a .gltf refers to. Nothing is fetched without it. */
  readonly readResource?: ResourceReader;
  /** Files whose clips are added after this one's. Where their skeletons differ from its own, they are retargeted. */
  readonly add?: readonly (AddedFile | AddedFile['file'])[];
  /** Corrects this file's humanoid bones. Even an empty map has them found and reported. */
  readonly map?: HumanoidMap;
  /** Clips of a humanoid to add again with left and right swapped. `Jab` gives `Jab_mirrored`. */
  readonly mirror?: readonly ClipRef[];
  /** Degrees to turn the model and its clips about y, such as 180 for one that faces -z. Default 0. */
  readonly turn?: number;
  /** Called once, before the rig is returned. */
  readonly onReport?: (report: ImportReport) => void;
}
