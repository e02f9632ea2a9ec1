import { spawnSync } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { createSimulation, defineGame, fx, recordReplay } from 'tickback';
import { afterAll, expect, test } from 'vitest';
import { repositoryRoot } from '../support/bundle.ts';

const folder = mkdtempSync(join(tmpdir(), 'tickback vérify '));
afterAll(() => rmSync(folder, { recursive: true }));

function file(name: string, content: string | Uint8Array) {
  writeFileSync(join(folder, name), content);
  return join(folder, name);
}

const verify = (...args: string[]) =>
  spawnSync(process.execPath, ['--import', 'tsx', 'cli/main.ts', 'verify', ...args], {
    cwd: repositoryRoot,
    encoding: 'utf8',
  });

const source = (exported: string, extra = '') => `import { defineGame, fx } from 'tickback';
${exported} defineGame({
  id: 'walk@1', input: { axes: ['x'] }, init: () => ({ x: fx.ZERO }),
  step(state, [input], ctx) { state.x = fx.add(state.x, input.x); ${extra} },
});`;

function record(id: string) {
  const step = (state, [input]) => Object.assign(state, { x: state.x + input.x });
  const game = defineGame({ id, input: { axes: ['x'] }, init: () => ({ x: 0 }), step });
  const sim = createSimulation({ game, players: 1, seed: 'abc' });
  const recorder = recordReplay(sim, { checksumInterval: 1 });
  while (sim.frame < 300) sim.step([{ x: fx.ONE }]);
  return recorder.save();
}

const whole = file('whole.tbr', record('walk@1'));

test('a TypeScript module with a named export verifies a whole replay and a cut-off one', () => {
  const game = file('game.ts', `enum Unused { A }\n${source('export const walk: unknown =')}`);
  const { status, stdout } = verify(whole, file('cut.tbr', record('walk@1').subarray(0, 1300)), '--game', game);
  expect(stdout).toMatch(/whole.tbr: ok to frame 300\n.*cut.tbr: cut off or damaged after frame 240/);
  expect(status).toBe(0);
});

test('--json names the first frame that differs and each bad file, whatever the game logs', () => {
  const game = file('changed.mjs', source('export default', 'if (ctx.frame === 41) console.log(state.x++);'));
  const files = [whole, file('other.tbr', record('run@2')), game, join(folder, 'absent.tbr'), folder];
  const { status, stdout } = verify(...files, '--game', game, '--json');
  expect(JSON.parse(stdout)).toMatchObject({
    ok: false,
    replays: [
      {
        file: whole,
        status: 'differs',
        frame: 42,
        message: expect.stringMatching(/^differs at frame 42; frame 41 .*docs\/upgrading.md$/),
        mismatch: { lastAgreedFrame: 41 },
      },
      { status: 'error', message: 'the replay is of game "run@2", not "walk@1"' },
      { status: 'error', message: 'this is not a Tickback replay' },
      { status: 'error', message: 'there is no such file' },
      { status: 'error', message: 'this is a folder, not a replay' },
    ],
  });
  expect(status).toBe(1);
});

test('long work shows progress, and a step that throws is named', () => {
  const slow = 'for (const end = Date.now() + 6; Date.now() < end; ); if (ctx.frame === 250) throw new Error("boom");';
  const { status, stderr } = verify(whole, '--game', file('slow.js', source('export default', slow)));
  expect(stderr).toMatch(/frame \d+ of 300 \(\d+%\)\n[\s\S]*the step at frame 250 threw: boom\n$/);
  expect(status).toBe(1);
});

test.each([
  ['empty.ts', 'export const x = 1;', 'exports no game'],
  ['broken.ts', 'export default (', 'did not load'],
])('the unusable game module %s is reported in one line', (name, text, message) => {
  const { status, stderr } = verify(whole, '--game', file(name, text));
  expect([status, stderr.trim().split('\n')]).toEqual([1, [expect.stringContaining(message)]]);
});
