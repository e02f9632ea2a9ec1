import fc from 'fast-check';
import { fx } from 'tickback';
import { expect, test } from 'vitest';
import { BitReader, BitWriter } from '../../../../core/base/bytes/bits.ts';
import { InputLayout } from '../../../../core/simulation/input/input.ts';
import { readInputChange, writeInputChange } from '../../../../core/simulation/input/input-change.ts';

const layout = new InputLayout({ buttons: ['a', 'b', 'c'], axes: ['x', 'y'] });
const axis = fc.oneof(fc.constantFrom(-65536, 0, 65536), fc.integer({ min: -70000, max: 70000 }));
const inputs = fc.record({ a: fc.boolean(), b: fc.boolean(), c: fc.boolean(), x: axis, y: axis }, { requiredKeys: [] });

test('an axis is clamped, moves by at most half a level, and is mirrored', () =>
  fc.assert(
    fc.property(axis, (x) => {
      const quantised = layout.quantise({ x, y: -x });
      expect(Math.abs(quantised.x - fx.clamp(x, -65536, 65536))).toBeLessThanOrEqual(256);
      expect(quantised.y).toBe(0 - quantised.x);
      expect(layout.quantise(quantised)).toEqual(quantised);
    }),
  ));

test('any change comes back from its bits', () =>
  fc.assert(
    fc.property(inputs, inputs, (from, to) => {
      const [previous, next] = [layout.quantise(from), layout.quantise(to)];
      const out = new BitWriter();
      writeInputChange(out, layout, previous, next);
      expect(readInputChange(new BitReader(out.finish()), layout, previous)).toEqual(next);
    }),
    { numRuns: 1000 },
  ));

test('an unknown, mistyped or repeated input is refused by name', () => {
  expect(() => layout.quantise({ X: 1 })).toThrow('the game has no input "X"; it has ["a"');
  expect(() => layout.quantise({ x: 0.5 })).toThrow('use fx.from');
  expect(() => layout.quantise({ x: Number.NaN })).toThrow('the axis "x"');
  expect(() => layout.quantise({ a: 'yes' })).toThrow('the button "a"');
  expect(() => new InputLayout({ buttons: ['a'], axes: ['a'] })).toThrow('"a" is declared twice');
  expect(() => new InputLayout({ buttons: ['__proto__'] })).toThrow("can't name an input");
});
