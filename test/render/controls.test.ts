import { createLocalMatch, defineGame, fx } from 'tickback';
import { createSession, createSimulatedNetwork } from 'tickback/net';
import { createControls, sourceLabel } from 'tickback/render';
import { describe, expect, test } from 'vitest';
import { useFakePage } from './fake-page.ts';

const game = defineGame({
  id: 'controls@1',
  input: { buttons: ['jump', 'punch'], axes: ['x', 'y'] },
  init: () => ({ jumps: 0, travel: 0 }),
  step(state, [input]) {
    state.jumps += +input.jump;
    state.travel += input.x;
  },
});
const bindings = {
  'x-': ['KeyA', 'PadLeftStickLeft'],
  'x+': ['KeyD', 'PadLeftStickRight'],
  'y+': 'PadLeftStickUp',
  jump: ['Space', 'KeyW', 'PadSouth'],
  punch: 'KeyJ',
} as const;
const neutral = { jump: false, punch: false, x: 0, y: 0 };
const page = useFakePage();
const reads = (controls, field, count) => Array.from({ length: count }, () => controls.read()[field]);

describe('keyboard', () => {
  test('a held key reads as held until it is let go, whatever its repeats', () => {
    const controls = createControls(game, bindings);
    expect(controls.read()).toEqual(neutral);
    expect(page.down('KeyA').defaultPrevented).toBe(true);
    expect(page.down('KeyQ').defaultPrevented).toBe(false);
    expect(controls.read().x).toBe(-fx.ONE);
    page.down('KeyA', { repeat: true });
    expect(reads(controls, 'x', 2)).toEqual([-fx.ONE, -fx.ONE]);
    page.up('KeyA');
    expect(controls.read()).toEqual(neutral);
  });

  test('a tap, a double tap and a quick second press all count', () => {
    const controls = createControls(game, bindings);
    page.tap('KeyD');
    expect(reads(controls, 'x', 2)).toEqual([fx.ONE, 0]);
    page.tap('Space');
    page.tap('Space');
    expect(reads(controls, 'jump', 5)).toEqual([true, false, true, false, false]);
    page.down('Space');
    controls.read();
    page.up('Space');
    page.down('Space');
    expect(reads(controls, 'jump', 3)).toEqual([false, true, true]);
  });

  test.for([
    ['local', 30],
    ['local', 240],
    ['session', 30],
    ['session', 240],
  ])('taps reach a %s match updated at %i Hz, once each', ([kind, hertz]) => {
    const controls = createControls(game, bindings);
    const network = createSimulatedNetwork({ seed: 1, latency: 20 });
    const players = ['a', 'b'];
    const [match, other] = players.map((id) =>
      kind === 'local'
        ? createLocalMatch({ game, players: 1, seed: '' })
        : createSession({ game, players, seed: '', transport: network.connect(id) }),
    );
    const run = (updates) => {
      for (let i = 0; i < updates; i++) {
        match.update(network.advance(1000 / hertz), controls.read);
        other.update(network.now, () => ({}));
      }
    };
    run(hertz);
    for (let tap = 0; tap < 10; tap++) {
      page.tap('Space');
      page.tap('KeyD');
      run(hertz / 10 + 1);
    }
    run(hertz);
    expect(match.state).toEqual({ jumps: 10, travel: 10 * fx.ONE });
  });

  test('a button with two keys stays down until both are up', () => {
    const controls = createControls(game, bindings);
    page.down('Space');
    page.down('KeyW');
    page.up('Space');
    expect(reads(controls, 'jump', 3)).toEqual([true, true, true]);
  });

  test.for([
    ['neutral', 0],
    ['last', fx.ONE],
  ])('opposite directions held together under the rule %s give %i', ([opposites, both]) => {
    const controls = createControls(game, bindings, { opposites });
    page.down('KeyA');
    page.down('KeyD');
    page.down('KeyA', { repeat: true });
    expect(controls.read().x).toBe(both);
    page.up('KeyD');
    expect(controls.read().x).toBe(-fx.ONE);
  });

  test.for([
    ['blur', () => window.dispatchEvent(new Event('blur'))],
    ['hiding', () => Object.assign(document, { hidden: true })],
    ['letting go of Command', () => page.up('MetaLeft')],
  ])('%s releases the keys', ([, lose]) => {
    const controls = createControls(game, bindings);
    page.down('KeyD');
    lose();
    expect(controls.read()).toEqual(neutral);
  });

  test('shortcuts, and all keys while disabled or after disposal, are left to the page', () => {
    const controls = createControls(game, bindings);
    expect(page.down('KeyD', { ctrlKey: true }).defaultPrevented).toBe(false);
    controls.enabled = false;
    expect(page.down('KeyD').defaultPrevented).toBe(false);
    controls.enabled = true;
    expect(controls.read()).toEqual(neutral);
    controls.bind({ punch: 'ControlLeft' });
    expect(page.down('KeyD', { ctrlKey: true }).defaultPrevented).toBe(true);
    controls.dispose();
    expect(page.down('KeyA').defaultPrevented).toBe(false);
    expect(controls.read()).toEqual(neutral);
  });

  test('two players share a keyboard', () => {
    const [one, two] = [createControls(game, bindings), createControls(game, { 'x-': 'ArrowLeft' })];
    page.down('KeyD');
    page.down('ArrowLeft');
    expect([one.read().x, two.read().x]).toEqual([fx.ONE, -fx.ONE]);
  });
});

describe('gamepad', () => {
  test('the dead zone is round, and travel starts at its edge', () => {
    const controls = createControls(game, bindings, { deadZone: 0.2 });
    page.plug(0, [0.14, -0.14]);
    expect(controls.read()).toEqual(neutral);
    page.plug(0, [0.36, -0.48]);
    expect(controls.read()).toMatchObject({ x: fx.from(0.3), y: fx.from(0.4) });
    page.plug(0, [-1, Number.NaN]);
    expect(controls.read()).toEqual(neutral);
  });

  test('pads come and go, and each player keeps a slot', () => {
    const players = [0, 1, undefined].map((gamepad) => createControls(game, bindings, { gamepad }));
    const jumping = () => players.map((controls) => controls.read().jump);
    page.plug(1, [], [0]);
    expect(jumping()).toEqual([false, true, true]);
    page.pads[1] = null;
    expect(jumping()).toEqual([false, false, false]);
  });

  test('a page that may not use gamepads still has its keyboard', () => {
    navigator.getGamepads = undefined;
    const controls = createControls(game, bindings);
    page.down('Space');
    expect(controls.read().jump).toBe(true);
  });
});

describe('rebinding', () => {
  test('a taken key is swapped, and other devices are kept', () => {
    const controls = createControls(game, bindings);
    controls.rebind('jump', 'KeyJ');
    expect(controls.bindings).toMatchObject({ jump: ['KeyJ', 'PadSouth'], punch: ['Space'] });
    controls.reset();
    expect(controls.bindings.punch).toEqual(['KeyJ']);
  });

  test('capture gives the next key or button, which the game never sees', async () => {
    const controls = createControls(game, bindings);
    const key = controls.capture();
    page.down('Enter', { repeat: true });
    page.tap('Space');
    expect(await key).toBe('Space');
    expect(controls.read()).toEqual(neutral);

    page.plug(0, [], [3]);
    const button = controls.capture();
    page.plug(0, [], [3, 18]);
    expect(await button).toBe('PadButton18');

    const replaced = controls.capture();
    const escaped = controls.capture();
    page.tap('Escape');
    expect(await Promise.all([replaced, escaped, controls.capture(AbortSignal.abort())])).toEqual([null, null, null]);
  });

  test('saved bindings load, also after the game has changed its controls', () => {
    const controls = createControls(game, bindings);
    controls.load('{"version":1,"bindings":{"jump":["KeyK"],"gone":["KeyG"],"__proto__":["KeyP"]}}');
    const later = createControls(game, bindings);
    later.load(null);
    later.load(controls.save());
    expect(later.bindings).toMatchObject({ jump: ['KeyK'], punch: ['KeyJ'] });
  });

  test.for([
    ['broken JSON', '{', /not saved bindings/],
    ['null', 'null', /not saved bindings/],
    ['a later version', '{"version":2,"bindings":{}}', /version 2/],
    [
      'one bad binding among good ones',
      '{"version":1,"bindings":{"punch":["KeyP"],"jump":[7]}}',
      /"jump" is bound to 7/,
    ],
  ])('loading %s is refused, and changes nothing', ([, text, message]) => {
    const controls = createControls(game, bindings);
    expect(() => controls.load(text)).toThrow(message);
    expect(controls.bindings.punch).toEqual(['KeyJ']);
  });

  test.for([
    [{ jmup: 'Space' }, 'did you mean "jump"?'],
    [{ x: 'KeyA' }, '"x-" and "x+"'],
    [{ jump: 'w' }, 'did you mean "KeyW"?'],
    [{ jump: 'space' }, 'did you mean "Space"?'],
  ])('%o is refused, with a suggestion', ([bad, message]) => {
    expect(() => createControls(game, bad)).toThrow(message);
  });

  test('keys and gamepad buttons get short labels', () => {
    expect(['KeyA', 'Digit1', 'F10', 'ArrowUp', 'PadL1', 'ShiftLeft'].map(sourceLabel)).toEqual([
      'A',
      '1',
      'F10',
      '↑',
      'Pad L1',
      'Shift Left',
    ]);
  });
});
