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

/** How to turn a glTF file into a rig. */
export interface ImportOptions {
  /** The frames in a second to bake at, which must be the game's rate. Default 60. */
  readonly rate?: number;
  /** The rig's units for each of the file's. Default 1. `fit` enlarges a model under one unit in size, for precision. */
  readonly scale?: number | 'fit';
  /** The clips to import, by name or index. Default all. The bones are the same either way. */
  readonly clips?: readonly ClipRef[];
  /** Nodes to make bones of though nothing moves them, such as sockets, by name or index. */
  readonly keep?: readonly (string | number)[];
  /** Moves keys that are within rounding of a whole frame onto it. Default false, which plays them as three.js does. */
  readonly snap?: boolean;
  /** Gives a .bin file that a .gltf refers to. Nothing is fetched without it. */
  readonly readResource?: ResourceReader;
}
