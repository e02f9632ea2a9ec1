import { spawnSync } from 'node:child_process';
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { checkImports } from '../../scripts/imports/check.ts';
import { readSources } from '../../scripts/imports/sources.ts';
import { repositoryRoot } from '../support/bundle.ts';

const check = (files: Record<string, string>) => checkImports(new Map(Object.entries(files)));
const headlines = (files: Record<string, string>) => check(files).map((problem) => problem.split('\n')[0]);

test('the repository keeps the import rule', () => {
  const sources = readSources(repositoryRoot);
  expect([...sources.keys()]).toEqual(expect.arrayContaining(['core/base/math/fx.ts', 'sample-game/src/main.ts']));
  expect(checkImports(sources)).toEqual([]);
});

describe('what a layer may import', () => {
  test('a refusal gives the file, the line, the import and what is allowed', () => {
    expect(check({ 'core/base/math/a.ts': "// π\nimport '../../gameplay/b.ts';" })).toEqual([
      "core/base/math/a.ts:2 imports '../../gameplay/b.ts' (core/gameplay/), but core/base/ may import only immer",
    ]);
  });

  test.each([
    "import express from 'express';",
    "import type { Express } from 'express';",
    "import { type Express } from 'express';",
    "import 'express';",
    "export { Router } from 'express';",
    "export type { Express } from 'express';",
    "export * from 'express';",
    "export * as express from 'express';",
    "const load = () => import('express');",
    'const load = () => import(`express`);',
    "type App = import('express').Express;",
    "import express = require('express');",
    "const express = require('express');",
  ])('core may not say %s', (source) => {
    expect(check({ 'core/base/math/a.ts': source })).toEqual([expect.stringContaining("imports 'express', but")]);
  });

  test.each([
    ['core/base/a.ts', 'node:fs'],
    ['core/base/a.ts', 'fs'],
    ['core/base/a.ts', 'immer-extra'],
    ['core/base/a.ts', 'tickback'],
    ['core/base/a.ts', '../index.ts'],
    ['core/base/a.ts', './math/../../simulation/game/game.ts'],
    ['core/base/a.ts', '../../node_modules/express/index.js'],
    ['core/base/a.ts', '../../test/support/tag-game.ts'],
    ['core/simulation/game/a.ts', '../../animation/rig/rig.ts'],
    ['core/simulation/actions/a.ts', '../game/game.ts'],
    ['core/animation/a.ts', '../simulation/game/game.ts'],
    ['core/animation/a.ts', '../gameplay/actor/actor.ts'],
    ['core/gameplay/a.ts', '../../net/index.ts'],
    ['net/session/a.ts', 'peerjs'],
    ['net/session/a.ts', '../../core/animation/rig/rig.ts'],
    ['net/index.ts', './rooms/room.ts'],
    ['net/index.ts', './peerjs.ts'],
    ['net/transports/a.ts', './peerjs/route.ts'],
    ['net/rooms/a.ts', 'peerjs'],
    ['net/rooms/a.ts', '../transports/peerjs/route.ts'],
    ['render/a.ts', '../net/index.ts'],
    ['gltf/a.ts', 'three'],
    ['gltf/a.ts', '@gltf-transform/functions'],
    ['testing/a.ts', '../net/peerjs.ts'],
    ['cli/a.ts', '../core/index.ts'],
    ['cli/a.ts', 'tickback/core/base/math/fx.ts'],
    ['sample-game/src/a.ts', '../../render/index.ts'],
    ['sample-game/src/a.ts', 'node:fs'],
    ['sample-game/src/rules/a.ts', 'three'],
    ['sample-game/src/rules/a.ts', 'tickback/render'],
  ])('%s may not import %s', (file, specifier) => {
    expect(check({ [file]: `import '${specifier}';` })).toEqual([
      expect.stringContaining(`${file}:1 imports '${specifier}'`),
    ]);
  });

  test.each([
    ['net/transports/a.ts', 'seedrandom/lib/tychei.js'],
    ['core/animation/graph/a.ts', '../../simulation/actions/action-queue.ts'],
    ['net/transports/peerjs/a.ts', 'peerjs'],
    ['net/peerjs.ts', './rooms/room.ts'],
    ['cli/a.ts', 'node:fs/promises'],
    ['sample-game/src/a.ts', 'tickback/net'],
    ['sample-game/src/a.ts', './a.css?inline'],
  ])('%s may import %s', (file, specifier) => {
    expect(check({ [file]: `import '${specifier}';` })).toEqual([]);
  });

  test('comments and strings are not imports', () => {
    expect(check({ 'core/base/a.ts': `// import 'express';\nconst text = "import 'express'";` })).toEqual([]);
  });

  test('a computed name is refused, unless it can only be a Node module and those are allowed', () => {
    const load = (prefix: string) => `const load = (name) => import(\`${prefix}\${name}\`);`;
    expect(check({ 'cli/a.ts': 'import(name);', 'cli/b.ts': load('./') })).toEqual(
      Array(2).fill(expect.stringContaining('a computed name')),
    );
    expect(check({ 'core/base/a.ts': load('node:') })).toHaveLength(1);
    expect(check({ 'gltf/a.ts': load('node:') })).toEqual([]);
  });

  test.each(['core/physics/a.ts', 'core/a.ts', 'network/a.ts', 'a.mjs'])('%s, in no layer, is refused', (file) => {
    expect(check({ [file]: '' })).toEqual([expect.stringContaining(`${file} is in no layer`)]);
  });

  test('a file that does not parse is refused', () => {
    expect(check({ 'cli/a.ts': 'import {' })).toEqual([expect.stringContaining('cli/a.ts does not parse')]);
  });
});

describe('circles', () => {
  const closedBy = (source: string) => headlines({ 'cli/a.ts': "import './b.ts';", 'cli/b.ts': source });

  test.each([
    "import { a } from './a.ts';",
    "import { type A } from './a.ts';",
    "export { type A } from './a.ts';",
    "export * from './a.ts';",
    "import './a.js';",
    "const load = () => import('./a.ts');",
  ])('%s closes a circle of files', (source) => {
    expect(closedBy(source)).toEqual(['a circle of files: cli/a.ts -> cli/b.ts -> cli/a.ts']);
  });

  test.each([
    "import type { A } from './a.ts';",
    "export type { A } from './a.ts';",
    "export type * from './a.ts';",
    "type A = import('./a.ts').A;",
  ])('%s is erased, and closes none', (source) => {
    expect(closedBy(source)).toEqual([]);
  });

  test('sibling folders are taken whole, and each import on the circle is shown', () => {
    const [problem, ...others] = check({
      'render/x/a/deep/one.ts': "import '../../b/one.ts';",
      'render/x/b/two.ts': "import '../c/deep/one.ts';",
      'render/x/c/two.ts': "import '../a/two.ts';",
    });
    expect(others).toEqual([]);
    expect(problem.split('\n  ').slice(0, 4)).toEqual([
      'a circle of folders: render/x/a/ -> render/x/b/ -> render/x/c/ -> render/x/a/',
      "render/x/a/deep/one.ts:1 imports '../../b/one.ts'",
      "render/x/b/two.ts:1 imports '../c/deep/one.ts'",
      "render/x/c/two.ts:1 imports '../a/two.ts'",
    ]);
  });

  test("a folder's own files and its subfolder may not import each other", () => {
    expect(headlines({ 'render/index.ts': "import './a/one.ts';", 'render/a/one.ts': "import '../help.ts';" })).toEqual(
      ['a circle of folders: render/* -> render/a/ -> render/*'],
    );
  });

  test('a circle through an entry point is found', () => {
    expect(headlines({ 'cli/a.ts': "import 'tickback';", 'core/index.ts': "import '../cli/b.ts';" })).toContain(
      'a circle of folders: cli/ -> core/ -> cli/',
    );
  });

  test('two ways to one file are no circle', () => {
    expect(check({ 'cli/a.ts': "import './b/b.ts'; import './c/c.ts';", 'cli/b/b.ts': "import '../c/c.ts';" })).toEqual(
      [],
    );
  });
});

test('the command fails on a new folder, and skips tests, packages and build output', (context) => {
  const root = mkdtempSync(join(tmpdir(), 'tickback-imports-'));
  context.onTestFinished(() => rmSync(root, { recursive: true }));
  const write = (file: string, source: string) => {
    mkdirSync(dirname(join(root, file)), { recursive: true });
    writeFileSync(join(root, file), source);
  };
  const script = [`${repositoryRoot}node_modules/tsx/dist/cli.mjs`, `${repositoryRoot}scripts/imports/main.ts`];
  const lint = () => spawnSync(process.execPath, script, { cwd: root, encoding: 'utf8' });

  for (const file of ['cli/a.ts', 'test/a.ts', 'dist/a.js', 'node_modules/a/a.js']) write(file, "import 'sirv';");
  expect(lint()).toMatchObject({ status: 0, stderr: '' });
  write('plugin/a.js', '');
  expect(lint()).toMatchObject({ status: 1, stderr: expect.stringContaining('plugin/a.js is in no layer') });
});
