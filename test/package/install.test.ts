import { spawnSync } from 'node:child_process';
import { copyFileSync, existsSync, mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { transformSync } from 'esbuild';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { repositoryRoot } from '../support/bundle.ts';
import { codeBlocks, writeTutorialFiles } from '../support/markdown.ts';

const scratch = mkdtempSync(join(tmpdir(), 'tickback-install-'));
afterAll(() => rmSync(scratch, { recursive: true, force: true }));

// Without what npm and Vitest set for this run, a command behaves as it does in a user's shell.
const env = Object.fromEntries(
  Object.entries(process.env).filter(([name]) => !/^(npm_(package|lifecycle|config_local)|NODE_ENV|VITE)/.test(name)),
);

function run(cwd: string, command: string, ...args: string[]) {
  const { status, stdout, stderr } = spawnSync(command, args, { cwd, env, encoding: 'utf8', maxBuffer: 1 << 26 });
  expect(status, `${command} ${args.join(' ')}\n${stdout}${stderr}`).toBe(0);
  return stdout;
}

const tool = (name: string) => join(repositoryRoot, 'node_modules/.bin', name);
const FIGHTER = 'node_modules/tickback/sample-game/public/fighter.glb';

let tarball: string;
beforeAll(() => {
  const [{ filename }] = JSON.parse(run(repositoryRoot, 'npm', 'pack', '--json', '--pack-destination', scratch));
  tarball = join(scratch, filename);
});

test('publint finds nothing', () => {
  expect(run(scratch, tool('publint'), 'run', tarball, '--strict')).toContain('All good');
});

describe.each([
  ['npm pack', () => tarball],
  ['a git URL', () => `git+file://${repositoryRoot}`],
])('installed from %s', (name, source) => {
  const project = join(scratch, name.replaceAll(' ', '-'));

  beforeAll(() => {
    mkdirSync(project);
    writeFileSync(join(project, 'package.json'), '{ "private": true, "type": "module" }');
    run(project, 'npm', 'install', '--prefer-offline', '--no-audit', '--no-fund', source());
    copyFileSync(new URL('consumer.ts', import.meta.url), join(project, 'consumer.ts'));
    writeTutorialFiles(project);
  }, 300_000);

  const compile = (...options: string[]) => run(project, tool('tsc'), '--strict', '--target', 'es2022', ...options);

  test('type-checks under bundler', () => {
    expect(
      compile(
        '--noEmit',
        '--module',
        'esnext',
        '--moduleResolution',
        'bundler',
        '--allowImportingTsExtensions',
        'consumer.ts',
        'main.ts',
      ),
    ).toBe('');
  });

  test('compiles under nodenext, plays a networked match in Node, and verifies its replay', () => {
    compile('--module', 'nodenext', 'consumer.ts');
    const script = `console.log(JSON.stringify(await (await import('./consumer.js')).play('${FIGHTER}')))`;
    const { ends, rollbacks, bones, functions, replay } = JSON.parse(
      run(project, 'node', '--input-type=module', '-e', script),
    );
    expect([ends[0].length, ends[1], functions]).toEqual([2, ends[0], ['function', 'function']]);
    expect(Math.min(rollbacks, bones)).toBeGreaterThan(10);
    writeFileSync(join(project, 'match.tbr'), Uint8Array.from(replay));
    expect(run(project, 'npx', '--no', 'tickback', 'verify', 'match.tbr', '--game', 'consumer.ts')).toContain(
      'ok to frame',
    );
  });

  test('brings 45 packages or fewer, and names the one that Redis needs', () => {
    const packages = run(project, 'npm', 'ls', '--all', '--parseable').trim().split('\n').length - 1;
    console.log(`a fresh install has ${packages} packages`);
    expect(packages).toBeLessThanOrEqual(45);
    const serve = spawnSync('node_modules/.bin/tickback', ['serve', '--redis', 'redis://127.0.0.1:1'], {
      cwd: project,
      env,
    });
    expect([serve.status, `${serve.stderr}`]).toEqual([1, expect.stringContaining('npm install ioredis')]);
  });

  test("runs the manual's referee in plain Node, which then exits by itself", () => {
    const [{ code }] = codeBlocks(join(repositoryRoot, 'docs/bots.md'));
    writeFileSync(join(project, 'referee.mjs'), transformSync(code, { loader: 'ts' }).code);
    expect(spawnSync('node', ['referee.mjs'], { cwd: project, env, timeout: 60_000 })).toMatchObject({ status: 0 });
  });

  test('patches no globals', () => {
    const script = `const owners = [globalThis, Math, Date, JSON, Object, Object.prototype, Array.prototype];
      const list = () => owners.flatMap((owner) => Reflect.ownKeys(owner).map((key) => [String(key), owner[key]]));
      list();
      const before = new Set(list().flat());
      for (const entry of ['', '/net', '/peerjs', '/gltf', '/testing', '/server']) await import('tickback' + entry);
      console.log(JSON.stringify(list().filter((pair) => !pair.every((part) => before.has(part))).map(([key]) => key)));`;
    expect(JSON.parse(run(project, 'node', '--input-type=module', '-e', script))).toEqual([]);
  });

  test('bakes a rig, and every command has help', () => {
    run(project, 'npx', '--no', 'tickback', 'bake', FIGHTER, '--out', 'fighter.rig');
    expect(existsSync(join(project, 'fighter.rig'))).toBe(true);
    for (const command of ['bake', 'pose', 'verify', 'serve']) {
      expect(run(project, 'node_modules/.bin/tickback', command, '--help')).toContain(`Usage: tickback ${command}`);
    }
  });

  test("builds the tutorial's game with Vite", () => {
    run(project, tool('vite'), 'build', '--logLevel', 'error');
    expect(readFileSync(join(project, 'dist/index.html'), 'utf8')).toMatch(/assets\/index-.*\.js/);
  });
});
