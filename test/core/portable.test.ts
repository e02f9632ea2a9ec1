import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { repositoryRoot } from '../support/bundle.ts';

// The guard sees only what a step calls. This also covers baking, compiling and the `**` operator.
const ENGINE_DEPENDENT = /Math\.(a?(sin|cos|tan)h?|atan2|exp|expm1|log\w*|pow|cbrt|hypot|random)\b|\*\*|[lL]ocale[A-Z]/;

test.each(['core', 'gltf', 'sample-game/src/rules'])('%s uses nothing that differs between engines', (folder) => {
  const files = readdirSync(join(repositoryRoot, folder), { recursive: true }).filter((file) => file.endsWith('.ts'));
  const code = (file) =>
    readFileSync(join(repositoryRoot, folder, file), 'utf8').replace(/\/\*[\s\S]*?\*\/|\/\/.*/g, '');
  expect(files.length).toBeGreaterThan(5);
  expect(files.filter((file) => ENGINE_DEPENDENT.test(code(file)))).toEqual([]);
});
