import { readFileSync } from 'node:fs';
import { defineGame } from 'tickback';
import { createControls } from 'tickback/render';
import { expect, test } from 'vitest';
import { useFakePage } from '../render/fake-page.ts';

useFakePage();

test('saved bindings of format version 1 load whole', () => {
  const input = { buttons: ['jump', 'punch', 'taunt'], axes: ['x'] } as const;
  const controls = createControls(defineGame({ id: 'b@1', input, init: () => ({}), step() {} }), { taunt: 'KeyT' });
  controls.load(readFileSync(new URL('../fixtures/formats/bindings-v1.txt', import.meta.url), 'utf8'));
  expect(controls.bindings).toEqual({
    jump: ['KeyW', 'PadSouth', 'Touch1'],
    punch: ['Numpad4', 'PadButton17'],
    taunt: [],
    'x-': ['KeyA', 'PadLeftStickLeft', 'TouchStickLeft'],
    'x+': ['ArrowRight', 'PadRightStickRight'],
  });
});
