import { type BitReader, type BitWriter, DecodeError } from '../../base/bytes/bits.ts';
import { show } from '../../base/support/errors.ts';
import { MAX_PLAYERS } from '../game/game.ts';
import { InputLayout } from '../input/input.ts';
import { CHUNK, ChunkWriter, wholeChunks } from './chunks.ts';
import type { Recording, ReplayHeader, Segment } from './recording.ts';
import { readSteps, STEPS_PER_CHUNK, writeSteps } from './steps-chunk.ts';

/** A replay's header, and the frames that it covers. */
export interface ReplayInfo extends ReplayHeader {
  /** 0, unless the recording began during the match. */
  readonly firstFrame: number;
  /** The frame at which playback ends. */
  readonly lastFrame: number;
  /** False if the file is cut off or damaged. It then plays as far as it is whole. */
  readonly complete: boolean;
}

function writeHeader(out: BitWriter, header: ReplayHeader): void {
  out.text(header.gameId);
  out.text(header.seed);
  out.uint(header.players);
  out.uint(header.rate);
  for (const list of [header.buttons, header.axes, header.rigHashes]) {
    out.uint(list.length);
    for (const text of list) out.text(text);
  }
}

function readHeader(input: BitReader): ReplayHeader {
  const list = (): string[] => Array.from({ length: input.count(8) }, () => input.text());
  const header = {
    gameId: input.text(),
    seed: input.text(),
    players: input.uint(),
    rate: input.uint(),
    buttons: list(),
    axes: list(),
    rigHashes: list(),
  };
  if (header.players < 1 || header.players > MAX_PLAYERS)
    throw new DecodeError(`the replay has ${header.players} players`);
  return header;
}

function writeSegmentStart(out: BitWriter, { start, snapshot, checksums }: Segment<unknown>): void {
  out.uint(start);
  out.bits(checksums.get(start) ?? 0, 32);
  out.flag(snapshot !== undefined);
  if (snapshot) out.bytes(snapshot);
}

function readSegmentStart<Input>(input: BitReader, earliest: number): Segment<Input> {
  const start = input.uint();
  const checksums = new Map([[start, input.bits(32)]]);
  const snapshot = input.flag() ? input.bytes() : undefined;
  if (start < earliest || start > 0x7fffffff || (start > 0 && !snapshot))
    throw new DecodeError(`the replay can't go on from frame ${start}`);
  return { start, end: start, snapshot, changes: [], checksums };
}

export function encodeReplay<Input>({ header, segments }: Recording<Input>): Uint8Array {
  const layout = new InputLayout<Input>(header);
  const file = new ChunkWriter();
  file.add(CHUNK.header, (body) => writeHeader(body, header));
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

export function decodeReplay<Input>(file: Uint8Array | ArrayBuffer): { info: ReplayInfo; segments: Segment<Input>[] } {
  const bytes = file instanceof ArrayBuffer ? new Uint8Array(file) : file;
  if (!ArrayBuffer.isView(bytes)) throw new TypeError(`a replay is a Uint8Array or an ArrayBuffer, not ${show(file)}`);
  const [first, ...chunks] = wholeChunks(bytes);
  if (first?.kind !== CHUNK.header || chunks[0]?.kind !== CHUNK.segment) {
    throw new DecodeError('the replay is cut off or damaged before its first frame');
  }
  const header = readHeader(first.body);
  const layout = new InputLayout<Input>(header);
  const segments: Segment<Input>[] = [];
  for (const { kind, body } of chunks) {
    if (kind === CHUNK.segment) segments.push(readSegmentStart(body, segments.at(-1)?.end ?? 0));
    else if (kind === CHUNK.steps) readSteps(body, layout, header.players, segments[segments.length - 1]);
  }
  const complete = chunks.at(-1)?.kind === CHUNK.end;
  return {
    info: { ...header, firstFrame: segments[0].start, lastFrame: segments[segments.length - 1].end, complete },
    segments,
  };
}

/** Reads a replay's header and frame range, without its game. Throws for a file that is not a replay. */
export function readReplayInfo(replay: Uint8Array | ArrayBuffer): ReplayInfo {
  return decodeReplay(replay).info;
}
