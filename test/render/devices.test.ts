import { angleField, defineGame, fx, integerField } from 'tickback';
import { createControls, sourceLabel } from 'tickback/render';
import { describe, expect, test } from 'vitest';
import { hashValue } from '../../core/base/state/hash.ts';
import { Table } from '../net/support/table.ts';
import { useFakePage } from './fake-page.ts';

const game = defineGame({
  id: 'devices@1',
  input: { buttons: ['fire', 'next'], axes: ['x', 'y'] },
  init: () => ({}),
  step() {},
});
const page = useFakePage();
const REST = 9 / 7;
const arcade = (axes, pressed = []) => page.plug(0, Object.assign([0, 0, 0, 0, 0, 0, 0, 0, 0, REST], axes), pressed);
const mouse = (type, more) => page.key(type, '', more);

describe('an arcade stick', () => {
  const pad = { 'x-': 'PadLeft', 'x+': 'PadRight', 'y-': 'PadDown', 'y+': 'PadUp' };

  test("a hat's eight ways work as the direction pad, and it rests at nothing", () => {
    const controls = createControls(game, pad);
    const read = (value) => {
      arcade({ 9: value });
      controls.read();
      const { x, y } = controls.read();
      return [x / fx.ONE, y / fx.ONE];
    };
    expect([REST, 23 / 7, 0].map(read)).toEqual(Array(3).fill([0, 0]));
    const clockwise = Array.from({ length: 8 }, (_, i) =>
      [Math.sin, Math.cos].map((f) => Math.round(f((i * Math.PI) / 4)) + 0),
    );
    expect(clockwise.map((_, i) => read(Number(((2 * i) / 7 - 1).toFixed(4))))).toEqual(clockwise);
  });

  test.each([
    [{}, { 9: 0.7143 }, 'PadHatLeft'],
    [{ 9: 0 }, { 9: 0.714286 }, 'PadHatLeft'],
    [{ 2: REST }, { 2: -1 }, 'PadHatUp'],
    [{}, { 6: -1 }, 'PadAxis6Minus'],
    [{ 4: -1 }, { 4: 1 }, 'PadAxis4Plus'],
  ])('from %j, %j is captured as %s, and can be bound and saved', async (rest, pushed, source) => {
    const [controls, loaded] = [createControls(game, pad), createControls(game, pad)];
    arcade(rest);
    loaded.read();
    const captured = controls.capture();
    arcade(pushed);
    expect(await captured).toBe(source);
    controls.rebind('fire', source);
    loaded.load(controls.save());
    expect(loaded.read()).toEqual({ fire: true, next: false, x: 0, y: 0 });
  });

  test('a trigger that falls back to -1 is not captured', async () => {
    const controls = createControls(game, pad);
    arcade({ 5: 1 });
    const captured = controls.capture();
    arcade({ 5: -1 });
    setTimeout(() => arcade({ 5: -1 }, [2]), 50);
    expect(await captured).toBe('PadWest');
    expect(sourceLabel('PadAxis5Minus')).toBe('Pad Axis 5 Minus');
  });
});

describe('the mouse', () => {
  test('its buttons and wheel are sources, and a bound right button opens no menu', async () => {
    const controls = createControls(game, { fire: 'MouseRight', next: 'MouseWheelDown' });
    mouse('mousedown', { button: 0 });
    expect(controls.read().fire).toBe(false);
    mouse('mousedown', { button: 2 });
    expect(mouse('contextmenu', {}).defaultPrevented).toBe(true);
    mouse('wheel', { deltaY: 100 });
    expect([controls.read(), controls.read()]).toMatchObject([
      { fire: true, next: true },
      { fire: true, next: false },
    ]);
    mouse('mouseup', { button: 2 });
    expect(controls.read().fire).toBe(false);
    const captured = controls.capture();
    mouse('mousedown', { button: 3 });
    expect(await captured).toBe('MouseBack');
  });

  test('controls leave integers and angles neutral', () => {
    const aimed = defineGame({ ...game, input: { fields: { aim: angleField(), slot: integerField(1, 9) } } });
    expect(createControls(aimed, {}).read()).toEqual({ aim: 0, slot: 1 });
  });
});

describe('hysteresis', () => {
  const stick = { 'x-': 'PadLeftStickLeft', 'x+': 'PadLeftStickRight', 'y+': 'PadLeftStickUp' };

  test('an axis follows larger moves, and always reaches rest and its ends', () => {
    const controls = createControls(game, stick, { hysteresis: 0.1, deadZone: 0 });
    const read = (x) => {
      page.plug(0, [x, 0]);
      return Math.round(fx.toNumber(controls.read().x) * 100) / 100;
    };
    expect([0.05, 0.6, 0.65, 0.55, 0.75, 0.95, 1, 0.95, 0.15, 0.04, 0].map(read)).toEqual([
      0, 0.6, 0.6, 0.6, 0.75, 0.95, 1, 1, 0.15, 0.04, 0,
    ]);
  });

  /** A stick that trembles by 2% of its travel, and moves to a new place each second, over a 100 ms round trip. */
  function rollbacksPerSecond(hysteresis) {
    const controls = createControls(game, stick, { hysteresis });
    const table = new Table({ game, network: { latency: 50 } });
    const [a, b] = table.peers;
    const draw = (...key) => (hashValue(key) % 2001) / 1000 - 1;
    a.read = () => {
      const { frame } = a.session;
      page.plug(
        0,
        [0, 1].map((axis) => 0.7 * draw(axis, Math.floor(frame / 60)) + 0.02 * draw(axis, frame, 'noise')),
      );
      return controls.read();
    };
    b.read = () => ({});
    table.run(60_000);
    return b.session.stats().rollbacks / 60;
  }

  test('spares the other player nearly every rollback of a trembling stick', () => {
    const [without, having] = [0, 0.06].map(rollbacksPerSecond);
    console.log(`rollbacks a second: ${without.toFixed(1)} with no hysteresis, ${having.toFixed(1)} with 0.06`);
    expect(without).toBeGreaterThan(45);
    expect(having).toBeLessThan(1.5);
  });
});
