import { assertValid, BitReader, BitWriter } from '../../core/base/bytes/bits.ts';
import { type InputQueue, type InputRun, REACH_FRAMES } from '../timeline/input-queue.ts';
import { MAX_INPUT_DELAY } from '../tuning/limits.ts';
import { ADVANTAGE_STEPS, CHECKSUM_BYTES, CLOCK_STEPS } from './constants.ts';
import { readCommands, readRun, writeCommands, writeRun } from './input-run.ts';
import { endsAtChecksum, finishPacket } from './packet-checksum.ts';

/** What a peer tells the others of its own time. */
export interface LocalClock {
  /** In frames. */
  readonly clock: number;
  /** Whether its device can't keep up. */
  readonly slow: boolean;
  /** Its input delay, if it has `balanceDelays` on. */
  readonly balancedDelay: number | undefined;
}

/** What peers measure each other with. */
export interface TimeSample extends LocalClock {
  /** The newest sequence number that the sender has received, and how long ago. */
  readonly echo: number;
  readonly heldMs: number;
  /** The frames by which the sender last found itself ahead. */
  readonly advantage: number;
}

export interface FrameChecksum {
  readonly frame: number;
  readonly checksum: number;
}

/** All of an input packet except the inputs. It names no slot, so a player can send only its own inputs. */
export interface InputHeader {
  readonly sequence: number;
  /** The first frame carried, and how many. */
  readonly start: number;
  readonly count: number;
  /** The sender has the receiver's inputs before this frame. */
  readonly ack: number;
  readonly timing: TimeSample | undefined;
  readonly checksum: FrameChecksum | undefined;
}

export interface InputPacket<Input> extends InputHeader {
  /** One for each of the sender's slots. */
  readonly runs: readonly InputRun<Input>[];
}

const out = /* @__PURE__ */ new BitWriter();

export function isInputPacket(packet: Uint8Array): boolean {
  return (packet[0] & 1) === 1;
}

export function encodeInputPacket<Input>(
  { sequence, start, count, ack, timing, checksum }: InputHeader,
  queues: readonly InputQueue<Input>[],
  key: number,
): Uint8Array {
  out.reset();
  out.flag(true);
  out.bits(sequence, 8);
  out.uint(start);
  out.uint(count, 4);
  out.int(ack - start, 4);
  out.flag(timing !== undefined);
  if (timing) {
    out.int(Math.round((timing.clock - start - count) * CLOCK_STEPS), 5);
    out.bits(timing.echo, 8);
    out.uint(Math.round(timing.heldMs), 2);
    out.int(Math.round(timing.advantage * ADVANTAGE_STEPS), 5);
    out.flag(timing.slow);
    out.flag(timing.balancedDelay !== undefined);
    if (timing.balancedDelay !== undefined) out.uint(timing.balancedDelay, 3);
  }
  out.flag(checksum !== undefined);
  if (checksum) {
    out.int(checksum.frame - start, 4);
    out.bits(checksum.checksum, 32);
  }
  for (const queue of queues) writeRun(out, queue, start, start + count, queue.at(start - 1));
  writeCommands(out, queues, start, start + count);
  return finishPacket(out, key);
}

/** Reads a packet whose checksum has been verified, against the sender's input queues. Undefined if it is too old to read. */
export function decodeInputPacket<Input>(
  packet: Uint8Array,
  queues: readonly InputQueue<Input>[],
): InputPacket<Input> | undefined {
  const input = new BitReader(packet);
  input.flag();
  const sequence = input.bits(8);
  const start = input.uint();
  const count = input.uint(4);
  const ack = start + input.int(4);
  let timing: TimeSample | undefined;
  if (input.flag()) {
    const clock = start + count + input.int(5) / CLOCK_STEPS;
    const echo = input.bits(8);
    const heldMs = input.uint(2);
    const advantage = input.int(5) / ADVANTAGE_STEPS;
    const slow = input.flag();
    const balancedDelay = input.flag() ? Math.min(input.uint(3), MAX_INPUT_DELAY) : undefined;
    timing = { clock, echo, heldMs, advantage, slow, balancedDelay };
  }
  const checksum = input.flag() ? { frame: start + input.int(4), checksum: input.bits(32) } : undefined;
  if (start < queues[0].end - REACH_FRAMES) return undefined;
  assertValid(count === 0 || start <= queues[0].end);
  const runs = queues.map((queue) => readRun(input, queue.layout, count, queue.at(start - 1)));
  readCommands(input, runs, CHECKSUM_BYTES);
  assertValid(endsAtChecksum(input.remaining));
  return { sequence, start, count, ack, timing, checksum, runs };
}
