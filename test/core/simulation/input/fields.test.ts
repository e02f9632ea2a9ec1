import fc from 'fast-check';
import { angleField, createReplayPlayer, createSimulation, defineGame, fx, integerField, recordReplay } from 'tickback';
import { expect, test } from 'vitest';
import { BitReader, BitWriter } from '../../../../core/base/bytes/bits.ts';
import { InputLayout } from '../../../../core/simulation/input/input.ts';
import { readInputChange, writeInputChange } from '../../../../core/simulation/input/input-change.ts';

const layoutOf = (field) => new InputLayout({ fields: { n: field } });
const quantise = (field, n) => layoutOf(field).quantise({ n }).n;
const anyInteger = fc
  .tuple(
    fc.integer({ min: -100_000, max: 100_000 }),
    fc.oneof(fc.integer({ min: 1, max: 300 }), fc.constant(65_535), fc.integer({ min: 1, max: 65_535 })),
  )
  .map(([min, span]) => integerField(min, min + span));
const anyField = fc.oneof(
  anyInteger,
  fc.integer({ min: 2, max: 16 }).map((bits) => angleField(bits)),
);

function send(layout, from, to) {
  const out = new BitWriter();
  writeInputChange(out, layout, from, to);
  return { bits: out.length, received: readInputChange(new BitReader(out.finish()), layout, from) };
}

test('an integer is kept in its range, and is 0 or the nearer end when left out', () => {
  expect([-9, -3, 7, 900, 901, undefined].map((n) => quantise(integerField(-3, 900), n))).toEqual([
    -3, -3, 7, 900, 900, 0,
  ]);
  expect([integerField(5, 9), integerField(-9, -5)].map((field) => layoutOf(field).neutral.n)).toEqual([5, -5]);
});

test('an angle is within half a step of the true one, from any turn, and mirrors', () => {
  const holds = (bits, value) => {
    const field = angleField(bits);
    const angle = quantise(field, value);
    const error = fx.toNumber(angle - value);
    expect(Math.abs(Math.atan2(Math.sin(error), Math.cos(error)))).toBeLessThanOrEqual(Math.PI / 2 ** bits + 1e-5);
    expect(angle > -fx.PI && angle <= fx.PI && Number.isInteger(angle)).toBe(true);
    expect(quantise(field, angle)).toBe(angle);
    expect(quantise(field, -value)).toBe(angle === fx.PI ? angle : 0 - angle);
  };
  fc.assert(fc.property(fc.integer({ min: 2, max: 16 }), fc.integer(), holds), { numRuns: 1000 });
  expect([fx.HALF_PI, fx.PI, -fx.PI, fx.TAU].map((n) => quantise(angleField(), n))).toEqual([
    fx.HALF_PI,
    fx.PI,
    fx.PI,
    0,
  ]);
});

test('any change comes back as it was, in at most 19 bits', () => {
  const value = fc.integer({ min: -210_000, max: 210_000 });
  const holds = (field, first, second, near, isNear) => {
    const layout = layoutOf(field);
    const from = layout.quantise({ n: first });
    const to = layout.quantise({ n: isNear ? from.n + near : second });
    const { bits, received } = send(layout, from, to);
    expect(received).toEqual(to);
    expect(bits).toBeLessThanOrEqual(1 + 19);
  };
  fc.assert(fc.property(anyField, value, value, fc.integer({ min: -600, max: 600 }), fc.boolean(), holds), {
    numRuns: 2000,
  });
});

test('a small turn is small, across the wrap too', () => {
  const layout = layoutOf(angleField());
  const bitsOf = (from, to) => send(layout, ...[from, to].map((n) => layout.quantise({ n: fx.from(n) }))).bits - 1;
  expect([
    bitsOf(1, 1.0005),
    bitsOf(Math.PI - 1e-4, 1e-4 - Math.PI),
    bitsOf(1, 0.995),
    bitsOf(1, 1.04),
    bitsOf(1, 3),
  ]).toEqual([6, 6, 9, 12, 18]);
});

test('any bits read as a value of the field', () => {
  const holds = (field, bytes) => {
    const layout = layoutOf(field);
    const input = readInputChange(new BitReader(bytes), layout, layout.neutral);
    expect(layout.quantise(input)).toEqual(input);
  };
  fc.assert(fc.property(anyField, fc.uint8Array({ minLength: 4, maxLength: 4 }), holds), { numRuns: 500 });
});

test('mistakes are named', () => {
  const gameOf = (input) => defineGame({ id: 'g', input, init: () => ({}), step() {} });
  expect(() => integerField(0, 65_536)).toThrow('from 1 to 65535');
  expect(() => integerField(3, 3)).toThrow('max');
  expect(() => angleField(17)).toThrow('from 2 to 16');
  expect(() => quantise(angleField(), 1.57)).toThrow('use fx.from');
  expect(() => quantise(integerField(0, 9), 1.5)).toThrow('use Math.round');
  expect(() => gameOf({ fields: { slot: [0, 9] } })).toThrow('make the field "slot" with integerField or angleField');
  expect(() => gameOf({ axes: ['aim'], fields: { aim: angleField() } })).toThrow('declared twice');
  const replay = recordReplay(
    createSimulation({ game: gameOf({ fields: { aim: angleField(12) } }), players: 1, seed: '' }),
  ).save();
  expect(() => createReplayPlayer({ game: gameOf({ fields: { aim: angleField(13) } }), replay })).toThrow(
    '["angle",12]',
  );
  expect(gameOf({ axes: ['x'] }).input).toStrictEqual({ buttons: [], axes: ['x'] });
});
