import fc from 'fast-check';
import { expect, test } from 'vitest';
import { BitWriter, DecodeError } from '../../core/base/bytes/bits.ts';
import { InputLayout } from '../../core/simulation/input/input.ts';
import { decodeInputPacket, encodeInputPacket } from '../../net/protocol/input-packet.ts';
import { decodeRun, encodeRun, framesPerPacket } from '../../net/protocol/input-run.ts';
import {
  decode,
  decodeMessage,
  encodeMessage,
  greetingCodec,
  historyCodec,
  welcomeCodec,
} from '../../net/protocol/messages.ts';
import { finishPacket, hasChecksum } from '../../net/protocol/packet-checksum.ts';
import { InputQueue } from '../../net/timeline/input-queue.ts';
import { anyMessage } from './support/arbitrary.ts';

const layout = new InputLayout({ buttons: ['a', 'b', 'c'], axes: ['x'] });
const key = fc.nat(0xffffffff);
const anyInput = fc.record({ a: fc.boolean(), c: fc.boolean(), x: fc.integer({ min: -65536, max: 65536 }) });
const anyRun = fc.array(fc.option(anyInput.map((input) => layout.quantise(input))), { minLength: 1, maxLength: 40 });

function trackOf(run, start = 0, inputs = layout) {
  const queue = Object.assign(new InputQueue(inputs), { end: start });
  queue.extend(start, { inputs: run, commands: [] }, Infinity);
  return queue;
}

test('the seal is the CRC-24 of OpenPGP, with the key as its start', () => {
  const out = new BitWriter();
  for (const digit of '123456789') out.bits(digit.charCodeAt(0), 8);
  expect([...finishPacket(out, 0xb704ce).slice(-3)]).toEqual([0x21, 0xcf, 0x02]);
});

test('every message comes back as it was written, under its own key only', () => {
  const roundTrip = (message, own, other) => {
    const packet = encodeMessage(message, own);
    expect(decodeMessage(packet)).toEqual(message);
    expect(hasChecksum(packet, own)).toBe(true);
    expect(hasChecksum(packet, other)).toBe((own & 0xffffff) === (other & 0xffffff));
  };
  fc.assert(fc.property(anyMessage(8), key, key, roundTrip), { numRuns: 500 });
});

test('an input packet comes back as it was written, at any frame', () => {
  const frame = fc.oneof(
    fc.nat(10),
    fc.integer({ min: 65_500, max: 65_600 }),
    fc.integer({ min: 2 ** 31 - 50, max: 2 ** 33 }),
  );
  const roundTrip = (run, first, known, sequence) => {
    const start = first + (known % run.length);
    const timing = {
      clock: start - 3.125,
      echo: 200,
      heldMs: 16,
      advantage: -0.25,
      slow: known % 2 === 1,
      balancedDelay: [undefined, 0, 60][sequence % 3],
    };
    const header = {
      sequence,
      start,
      count: first + run.length - start,
      ack: start + 4,
      timing,
      checksum: { frame: start - 9, checksum: 0xfedcba98 },
    };
    const packet = encodeInputPacket(header, [trackOf(run, first)], 1);
    const receiver = trackOf(run.slice(0, start - first), first);
    expect(decodeInputPacket(packet, [receiver])).toEqual({
      ...header,
      runs: [{ inputs: run.slice(start - first), commands: [] }],
    });
    expect(decodeRun(layout, encodeRun(trackOf(run, first), first, first + run.length)).inputs).toEqual(run);
  };
  fc.assert(fc.property(anyRun, frame, fc.nat(), fc.nat(255), roundTrip));
});

test('the widest inputs of eight slots still fit a packet', () => {
  const axes = Array.from({ length: 64 }, (_, i) => `axis${i}`);
  const wide = new InputLayout({ axes });
  const count = framesPerPacket(wide, 8);
  const run = Array.from({ length: count }, (_, frame) => wide.fromLevels(axes.map(() => frame + 1)));
  const packet = encodeInputPacket({ sequence: 0, start: 0, count, ack: 0 }, Array(8).fill(trackOf(run, 0, wide)), 1);
  expect(count).toBeGreaterThanOrEqual(10);
  expect(packet.length).toBeLessThan(8100);
});

test('on any bytes, and on damaged messages, a decoder returns or throws DecodeError', () => {
  const decoders = [
    decodeMessage,
    (data) => decodeInputPacket(data, [trackOf([layout.neutral], 60)]),
    (data) => decodeRun(layout, data),
    ...[greetingCodec, historyCodec, welcomeCodec].map((codec) => (data) => decode(codec, data)),
  ];
  const damaged = fc.tuple(anyMessage(8), fc.nat(), fc.nat(255)).map(([message, at, value]) => {
    const packet = encodeMessage(message, 1);
    packet[at % packet.length] = value;
    return packet;
  });
  const holds = (data) =>
    decoders.every((decoder) => {
      try {
        decoder(data);
        return true;
      } catch (error) {
        return error instanceof DecodeError;
      }
    });
  fc.assert(fc.property(fc.oneof(fc.uint8Array({ maxLength: 80 }), damaged), holds), { numRuns: 2000 });
});
