import { readFileSync } from 'node:fs';
import { createControls, startLoop } from 'tickback/render';
import { expect, test } from 'vitest';
import { bundle } from '../support/bundle.ts';
import { tagGame } from '../support/tag-game.ts';

test('outside a page it imports, and what needs a page says so', () => {
  expect(() => createControls(tagGame, {})).toThrow('needs a page');
  expect(() => startLoop({ update() {} })).toThrow('needs a page');
});

test('only the three.js views bring three.js into a bundle', async () => {
  const bundled = async (names) => {
    const source = `import { ${names} } from 'tickback/render'; console.log(${names});`;
    return readFileSync(await bundle('render-entry', source, { target: 'script', minify: true }), 'utf8');
  };
  const plain = await bundled(
    'createControls, playEffects, showNetworkPanel, showTouchControls, smoothValues, startLoop',
  );
  expect(plain).not.toContain('isObject3D');
  expect(plain.length).toBeLessThan(30_000);
  expect(await bundled('createModel')).toContain('isObject3D');
});
