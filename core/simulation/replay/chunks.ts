import { BitReader, BitWriter, DecodeError } from '../../base/bytes/bits.ts';
import { hashValue } from '../../base/state/hash.ts';

/**
 * Raise this when the layout changes or the simulation computes other bits, and keep reading the old versions.
 * Version 2 adds settings, input fields and commands. A replay with none of them is written as version 1.
 */
export const REPLAY_VERSION = 2;
/** "TBRP" */
const MAGIC: readonly number[] = [0x54, 0x42, 0x52, 0x50];

export const CHUNK = { header: 1, segment: 2, steps: 3, end: 4 } as const;

export interface Chunk {
  readonly kind: number;
  readonly body: Uint8Array;
}

/** Writes a file as chunks. Each hash covers the chunks before it too, so a missing chunk shows as damage. */
export class ChunkWriter {
  private readonly out = new BitWriter();
  private hash = 0;

  constructor(version: number) {
    for (const byte of [...MAGIC, version]) this.out.bits(byte, 8);
  }

  add(kind: number, writeBody: (body: BitWriter) => void): void {
    const body = new BitWriter();
    writeBody(body);
    const bytes = body.finish();
    this.hash = hashValue(bytes, this.hash ^ kind);
    this.out.bits(kind, 8);
    this.out.bytes(bytes);
    this.out.bits(this.hash, 32);
  }

  finish(): Uint8Array {
    return this.out.finish();
  }
}

/** A file's format version. Throws for a file that is no replay, or that this build can't read. */
export function versionOf(bytes: Uint8Array): number {
  if (bytes.length === 0) throw new DecodeError('the replay is empty');
  if (MAGIC.some((byte, i) => i < bytes.length && bytes[i] !== byte))
    throw new DecodeError('this is not a Tickback replay');
  const version = bytes[MAGIC.length] ?? REPLAY_VERSION;
  if (version < 1 || version > REPLAY_VERSION) {
    throw new DecodeError(
      `the replay has format version ${version}, and this Tickback reads up to version ${REPLAY_VERSION}; upgrade tickback`,
    );
  }
  return version;
}

/** The chunks of a file, up to the first that is cut short or damaged. */
export function* wholeChunks(bytes: Uint8Array): Generator<Chunk, undefined> {
  const input = new BitReader(bytes.subarray(MAGIC.length + 1));
  for (let hash = 0; ; ) {
    let chunk: Chunk;
    try {
      const kind = input.bits(8);
      const body = input.bytes();
      hash = hashValue(body, hash ^ kind);
      if (input.bits(32) !== hash) return;
      chunk = { kind, body };
    } catch (error) {
      if (error instanceof DecodeError) return;
      throw error;
    }
    yield chunk;
  }
}
