import { BitReader, type BitWriter, DecodeError } from '../../base/bytes/bits.ts';
import { show } from '../../base/support/errors.ts';
import { CHUNK, ChunkWriter, versionOf, wholeChunks } from './chunks.ts';
import { layoutOf, readHeader, writeHeader } from './header.ts';
import type { Recording, ReplayHeader, Segment } from './recording.ts';
import { STEPS_PER_CHUNK, writeSteps } from './steps-chunk.ts';
import { type SegmentStart, StoredSegment } from './stored-segment.ts';

/** Each is a rejoin or a restore. No match has this many, and each takes far more memory than file. */
const MAX_SEGMENTS = 65_536;

/** A replay's header, and the frames that it covers. */
export interface ReplayInfo extends ReplayHeader {
  /** 0, unless the recording began during the match. */
  readonly firstFrame: number;
  /** The frame at which playback ends. */
  readonly lastFrame: number;
  /** False if the file is cut off or damaged. It then plays as far as it is whole. */
  readonly complete: boolean;
}

function writeSegmentStart(out: BitWriter, { start, snapshot, checksums }: Segment<unknown>): void {
  out.uint(start);
  out.bits(checksums.get(start) ?? 0, 32);
  out.flag(snapshot !== undefined);
  if (snapshot) out.bytes(snapshot);
}

function readSegmentStart(input: BitReader, earliest: number): SegmentStart {
  const start = input.uint();
  const checksum = input.bits(32);
  const snapshot = input.flag() ? input.bytes() : undefined;
  if (start < earliest || start > 0x7fffffff || (start > 0 && !snapshot))
    throw new DecodeError(`the replay can't go on from frame ${start}`);
  return { start, checksum, snapshot };
}

export function encodeReplay<Input>({ header, segments }: Recording<Input>): Uint8Array {
  const layout = layoutOf<Input>(header);
  const hasCommands = segments.some(({ commands }) => commands.size > 0);
  const version = hasCommands || header.fields || header.settings !== undefined ? 2 : 1;
  const file = new ChunkWriter(version);
  file.add(CHUNK.header, (body) => writeHeader(body, header, version));
  for (const segment of segments) {
    file.add(CHUNK.segment, (body) => writeSegmentStart(body, segment));
    for (let start = segment.start; start < segment.end; start += STEPS_PER_CHUNK) {
      file.add(CHUNK.steps, (body) =>
        writeSteps(body, layout, segment, start, Math.min(segment.end, start + STEPS_PER_CHUNK)),
      );
    }
  }
  file.add(CHUNK.end, () => {});
  return file.finish();
}

export function decodeReplay<Input>(file: Uint8Array | ArrayBuffer): {
  info: ReplayInfo;
  segments: StoredSegment<Input>[];
} {
  const bytes = file instanceof ArrayBuffer ? new Uint8Array(file) : file;
  if (!ArrayBuffer.isView(bytes)) throw new TypeError(`a replay is a Uint8Array or an ArrayBuffer, not ${show(file)}`);
  const version = versionOf(bytes);
  const chunks = wholeChunks(bytes);
  const [first, second] = [chunks.next().value, chunks.next().value];
  if (first?.kind !== CHUNK.header || second?.kind !== CHUNK.segment) {
    throw new DecodeError('the replay is cut off or damaged before its first frame');
  }
  const header = readHeader(new BitReader(first.body), version);
  const layout = layoutOf<Input>(header);
  const begin = (body: Uint8Array, earliest: number): StoredSegment<Input> =>
    new StoredSegment(readSegmentStart(new BitReader(body), earliest), layout, header.players);
  const segments = [begin(second.body, 0)];
  let complete = false;
  for (const { kind, body } of chunks) {
    const last = segments[segments.length - 1];
    if (kind === CHUNK.segment) segments.push(begin(body, last.end));
    else if (kind === CHUNK.steps) last.append(body);
    if (segments.length > MAX_SEGMENTS) throw new DecodeError(`the replay has over ${MAX_SEGMENTS} segments`);
    complete = kind === CHUNK.end;
  }
  return {
    info: { ...header, firstFrame: segments[0].start, lastFrame: segments[segments.length - 1].end, complete },
    segments,
  };
}

/** Reads a replay's header and frame range, without its game. Throws for a file that is not a replay. */
export function readReplayInfo(replay: Uint8Array | ArrayBuffer): ReplayInfo {
  return decodeReplay(replay).info;
}
