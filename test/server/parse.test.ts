import fc from 'fast-check';
import { expect, test } from 'vitest';
import { decodeRelayFrame, encodeRelayFrame } from '../../net/wire/relay-frame.ts';
import { parseClientMessage } from '../../server/hub/parse.ts';

const ticket = { game: 'g', queue: 'q', size: 4, slots: 2, rating: -3.5, waitedMs: 9 };
const advert = { game: 'g', label: 'l', size: 4, freeSlots: 0, isPlaying: true };
const honest = [
  { type: 'OFFER', dst: 'b', payload: { sdp: { type: 'offer', sdp: 'v=0' }, metadata: [[1]] } },
  { type: 'QUEUE', payload: ticket },
  { type: 'LIST', payload: advert },
  { type: 'HEARTBEAT' },
];

test.each(honest)('$type is read whole, and nothing else with it', (message) => {
  expect(parseClientMessage(JSON.stringify({ ...message, src: 'forged' }))).toEqual(message);
});

test('no text makes the parser throw, or give what cannot be sent on', () => {
  const piece = fc.oneof(
    fc.json(),
    fc.string({ unit: 'binary' }),
    fc.constantFrom('1e999', '"__proto__"', '['.repeat(8000)),
  );
  const mutated = fc
    .tuple(fc.constantFrom(...honest.map((message) => JSON.stringify(message))), fc.nat(100), fc.nat(8), piece)
    .map(([text, at, removed, added]) => text.slice(0, at) + added + text.slice(at + removed));
  const nested = fc
    .nat(8000)
    .map((depth) => `{"type":"OFFER","dst":"b","payload":${'['.repeat(depth)}${']'.repeat(depth)}}`);
  const property = fc.property(fc.oneof(piece, mutated, mutated, nested), (text) => {
    const parsed = parseClientMessage(text);
    if (parsed.type !== 'junk' && parsed.type !== 'breach')
      expect(parseClientMessage(JSON.stringify(parsed)).type).toBe(parsed.type);
  });
  fc.assert(property, { numRuns: 5000 });
});

test('a ticket or a listing with any field out of range is a breach', () => {
  const wrong = [null, {}, [], 'x'.repeat(101)];
  const faults = [
    ...[{ size: 9 }, { slots: 5 }, { slots: 0 }, { waitedMs: -1 }, { size: 2.5 }].map((change) => [
      'QUEUE',
      { ...ticket, ...change },
    ]),
    ...Object.keys(ticket).flatMap((name) => wrong.map((value) => ['QUEUE', { ...ticket, [name]: value }])),
    ...Object.keys(advert).flatMap((name) => wrong.map((value) => ['LIST', { ...advert, [name]: value }])),
    ['LIST', { ...advert, freeSlots: 5 }],
  ];
  for (const [type, payload] of faults)
    expect(parseClientMessage(JSON.stringify({ type, payload })).type).toBe('breach');
});

test('bytes that are read as a relay frame are exactly that frame', () => {
  const bytes = fc
    .tuple(fc.nat(2), fc.nat(6), fc.uint8Array())
    .map(([flag, length, rest]) => Uint8Array.of(flag, length, ...rest));
  const property = fc.property(fc.oneof(bytes, fc.uint8Array()), (data) => {
    const frame = decodeRelayFrame(data);
    expect(frame !== undefined).toBe(data[0] < 2 && data[1] > 0 && data.length >= 2 + data[1]);
    if (frame) expect(encodeRelayFrame(frame)).toEqual(data);
  });
  fc.assert(property, { numRuns: 2000 });
});
