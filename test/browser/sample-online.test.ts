import { execFile } from 'node:child_process';
import { readdirSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';
import type { Page } from 'puppeteer-core';
import { readReplayInfo } from 'tickback';
import { expect, test } from 'vitest';
import { snapshotChecksum } from '../../core/base/state/snapshot.ts';
import { BOT_SKILL, FULL_HEALTH } from '../../sample-game/src/rules/index.ts';
import { knightPath, requireModels } from '../support/models.ts';
import {
  attackUntil,
  choose,
  click,
  download,
  inPhase,
  isHurt,
  openSparing,
  SMALL,
  STATE,
  shows,
  snapshotsAtOneFrame,
  textOf,
  until,
} from './sample/page.ts';
import {
  launchBrowser,
  repositoryRoot,
  scratchFolder,
  screenshot,
  serveFiles,
  startSample,
  startServe,
} from './support/index.ts';

const MARKUP = '<img src=x><b>Bo</b>';

async function hostRoom(page: Page, name: string) {
  await click(page, 'Play online');
  await page.keyboard.type(name);
  await choose(page, 'Host a room');
  await shows(page, 'dialog', 'Waiting for an opponent');
  return page.$eval('[name="Link to play"]', (input) => input.value);
}

async function startFight(players: Page[]) {
  for (const page of players) {
    // Keys are read from the lobby's first step on.
    await until(page, `document.querySelector('.lobby .gear') && tickback.match.frame > 0`);
    await page.keyboard.press('KeyJ');
  }
  for (const page of players) await inPhase(page, 'fight');
}

test('two Chromium processes fight with the Knight over WebRTC, roll back, and agree', {
  timeout: 240_000,
}, async (context) => {
  requireModels(context);
  const [{ url }, ...browsers] = await Promise.all([
    startSample(context, '--model', knightPath),
    launchBrowser(context),
    launchBrowser(context),
  ]);
  const host = await browsers[0].open(url, SMALL);
  const guest = await browsers[1].open(await hostRoom(host, MARKUP), SMALL);
  const players = [host, guest];
  await startFight(players);
  expect(await guest.evaluate('tickback.fight.model.name')).toContain('Knight');
  expect(await textOf(guest, '.hud .name')).toBe(`${MARKUP} | Player 2`);
  expect(await guest.$('img')).toBeNull();

  // With no input delay, a press can't reach the other peer before it has stepped past that frame.
  for (const page of players) await page.evaluate('tickback.match.setInputDelay(0)');
  const done = `${isHurt(0)} && ${isHurt(1)} && tickback.match.stats().rollbacks >= 3`;
  await attackUntil(host, 'KeyD', ['KeyJ', 'KeyL'], isHurt(1));
  await attackUntil(guest, 'KeyA', ['KeyL', 'KeyJ'], isHurt(0));
  await Promise.all([attackUntil(host, 'KeyD', ['KeyJ'], done), attackUntil(guest, 'KeyA', ['KeyJ'], done)]);

  const snapshots = await snapshotsAtOneFrame(players);
  expect(snapshotChecksum(snapshots[0])).toBe(snapshotChecksum(snapshots[1]));
  for (const { character } of snapshots[0].state.actors) expect(character.health).toBeLessThan(FULL_HEALTH);
  for (const [index, page] of players.entries()) {
    const stats = await page.evaluate('tickback.match.stats()');
    expect(stats.rollbacks).toBeGreaterThanOrEqual(3);
    expect(stats.resimulatedSteps).toBeGreaterThanOrEqual(stats.rollbacks);
    expect(await page.$('dialog')).toBeNull();
    await screenshot(page, `sample/knight-${index}`);
  }
  expect(browsers.flatMap(({ errors }) => errors)).toEqual([]);
});

test('a slow device is named, a win counts once across a reload, and a spectator is told of the end', {
  timeout: 300_000,
}, async (context) => {
  const [{ url }, ...browsers] = await Promise.all([
    startSample(context),
    launchBrowser(context),
    launchBrowser(context),
  ]);
  const host = await openSparing(browsers[0], url);
  await host.evaluate(`[...'WWL'].forEach((result, i) => localStorage.setItem('tickback-sample-record-old-0-' + i, result));
    localStorage['tickback-sample-record-damaged-0'] = '<b>W</b>'`);
  const link = await hostRoom(host, MARKUP);
  const guest = await openSparing(browsers[1], link);
  await startFight([host, guest]);

  await host.evaluate(`globalThis.burden = setInterval(() => {
    for (const end = performance.now() + 140; performance.now() < end; );
  })`);
  await shows(host, '.toast', 'This device is too slow');
  await shows(guest, '.toast', `${MARKUP}'s device is too slow`);
  await host.evaluate('clearInterval(burden)');
  await until(guest, `document.querySelector('.toast').textContent === ''`);

  // The bot fights for the host. The loop's budget is noted on the way.
  await host.evaluate(`{
    const { match } = tickback;
    const update = match.update.bind(match);
    match.update = (now, read, hasTime) => {
      globalThis.budget = typeof hasTime;
      update(now, (player) => (match.state.phase === 'fight' ? { bot: ${BOT_SKILL.hard} } : read(player)), hasTime);
    };
  }`);
  await until(host, `${STATE}.round === 2`);
  expect(await host.evaluate('budget')).toBe('function');
  await shows(host, '.result', 'Your record: 3 wins, 1 loss');
  await shows(guest, '.result', 'Your record: 0 wins, 1 loss');
  await guest.reload();
  await until(guest, `globalThis.tickback?.match?.finalState?.phase === 'matchOver'`);
  await shows(guest, '.result', 'Your record: 0 wins, 1 loss');

  const spectator = await openSparing(browsers[1], link.replace('#room', '#watch'));
  await shows(spectator, '.result', `${MARKUP} wins`);
  expect(await textOf(spectator, '.record')).toBe('');
  await click(guest, 'Leave');
  await shows(spectator, 'dialog', 'Player 2 is gone');
  await shows(host, 'dialog', 'Player 2 is gone');
  await click(host, 'Leave');
  await shows(spectator, 'dialog', 'The match is over');
  expect(await textOf(spectator, 'dialog p')).toBe(`${MARKUP} wins. The players have left.`);
  expect(readReplayInfo(await download(context, spectator, 'Save replay')).lastFrame).toBe(
    await spectator.evaluate('tickback.match.frame'),
  );

  for (const page of [host, guest]) await click(page, 'Play online');
  expect(await textOf(host, '.record')).toBe('Your record: 3 wins, 1 loss');
  expect(await textOf(guest, '.record')).toBe('Your record: 0 wins, 1 loss');
  expect(browsers.flatMap(({ errors }) => errors)).toEqual([]);
});

test('two browsers choose gear and chat, through a reload, a closed window and a rematch', {
  timeout: 300_000,
}, async (context) => {
  requireModels(context);
  const [{ url }, ...browsers] = await Promise.all([
    startSample(context, '--model', knightPath),
    launchBrowser(context),
    launchBrowser(context),
  ]);
  const VIEW = { width: 800, height: 560 };
  const gearOf = (page: Page) => page.evaluate(`${STATE}.players.map(({ outfit, weapon }) => [outfit, weapon])`);
  const wears = (page: Page, gear) =>
    until(page, `JSON.stringify(${STATE}?.players.map((p) => [p.outfit, p.weapon])) === '${JSON.stringify(gear)}'`);
  const say = async (page: Page, text: string) => {
    await click(page, 'Chat');
    await page.keyboard.type(`${text}\n`);
  };
  const host = await browsers[0].open(url, VIEW);
  const link = await hostRoom(host, 'Ann');
  let guest = await openSparing(browsers[1], link, VIEW);
  await click(guest, 'Next weapon');
  await click(host, 'Next outfit');
  const first = [
    [1, 0],
    [0, 1],
  ];
  for (const page of [host, guest]) await wears(page, first);
  for (const label of ['First to 3', 'First to 1']) {
    await click(host, 'Rounds');
    await shows(guest, '.tools', label);
  }
  // It holds the keys that choose and confirm.
  await say(guest, `${MARKUP} jad`);
  await shows(host, '.chat', `Player 2 ${MARKUP} jad`);
  await say(host, 'Good luck!');
  await shows(guest, '.chat', 'Ann Good luck!');
  expect(await host.$('img')).toBeNull();
  await click(guest, 'Ready');
  await shows(host, '.card', 'Ready!');
  await screenshot(host, 'sample/lobby');
  await host.setViewport({ width: 360, height: 640 });
  await click(host, 'Chat');
  await screenshot(host, 'sample/lobby-phone');
  await host.keyboard.press('Escape');
  await host.setViewport(SMALL);

  await guest.reload();
  await wears(guest, first);
  await shows(guest, '.card', 'Ready! Change?');
  await click(host, 'Ready');
  for (const page of [host, guest]) await inPhase(page, 'fight');
  await guest.reload();
  await until(guest, `globalThis.tickback?.match?.status === 'playing'`);
  expect([await gearOf(host), await gearOf(guest)]).toEqual([first, first]);
  await say(guest, 'Back again');
  await shows(host, '.chat', 'Back again');
  await screenshot(host, 'sample/chat');

  await guest.close();
  guest = await openSparing(browsers[1], link, VIEW);
  await until(guest, `globalThis.tickback?.match?.status === 'playing'`);
  const [stayed, returned] = await snapshotsAtOneFrame([host, guest]);
  expect(returned).toEqual(stayed);

  await host.evaluate(`{
    const { match } = tickback;
    const update = match.update.bind(match);
    match.update = (now, read, hasTime) =>
      update(now, (player) => (match.state.phase === 'fight' ? { bot: ${BOT_SKILL.hard} } : read(player)), hasTime);
  }`);
  await shows(guest, '.result', '1 – 0');
  const { seed } = await host.evaluate('({ seed: tickback.match.seed })');
  await click(guest, 'Change gear');
  for (const page of [host, guest]) await until(page, `document.querySelector('.lobby')`);
  await guest.reload();
  await click(guest, 'Next outfit');
  await wears(host, [
    [1, 0],
    [1, 0],
  ]);
  await startFight([host, guest]);
  const snapshots = await snapshotsAtOneFrame([host, guest]);
  expect(snapshots[1]).toEqual(snapshots[0]);
  expect(await gearOf(guest)).toEqual([
    [1, 0],
    [1, 0],
  ]);
  expect(await host.evaluate('tickback.match.seed')).not.toBe(seed);
  expect(browsers.flatMap(({ errors }) => errors)).toEqual([]);
});

async function buildSite(context, server: string) {
  const out = scratchFolder(context);
  const build = ['--import', 'tsx', 'scripts/build-site.ts', '--server', server, '--out', out];
  await promisify(execFile)(process.execPath, build, {
    cwd: repositoryRoot,
    env: { ...process.env, NODE_ENV: 'production' },
  });
  const names = readdirSync(out, { recursive: true, encoding: 'utf8' }).filter((name) =>
    statSync(join(out, name)).isFile(),
  );
  const files = Object.fromEntries(names.map((name) => [`games/fight/${name}`, readFileSync(join(out, name))]));
  // In the tests' own network namespace this address is no secure context, as on a LAN.
  return `${await serveFiles(context, files, process.env.TICKBACK_ISOLATED_ADDRESS)}games/fight/`;
}

test('the static site, under a sub-path, has a screen for each turn of an online match', {
  timeout: 240_000,
}, async (context) => {
  const address = process.env.TICKBACK_ISOLATED_ADDRESS ?? '127.0.0.1';
  const [serve, chromium] = await Promise.all([
    startServe(context, ['--host', address, '--no-relay']),
    launchBrowser(context),
  ]);
  const url = await buildSite(context, serve.url);
  const host = await openSparing(chromium, url);
  const link = await hostRoom(host, 'Ann');

  const guest = await openSparing(chromium, `${url}#room=NOROOM`);
  await shows(guest, 'dialog', 'There is no room NOROOM');
  await guest.keyboard.press('Enter');
  // The pages of one browser share the name that was saved.
  await guest.$eval('[name="Your name"]', (input) => input.select());
  await guest.keyboard.type(MARKUP);
  await guest.type('[name="Room code"]', `${(await textOf(host, '.code')).toLowerCase()}\n`);
  await startFight([host, guest]);
  await attackUntil(host, 'KeyD', ['KeyL'], isHurt(1));

  const third = await openSparing(chromium, link);
  await shows(third, 'dialog', 'The room is full');
  await third.keyboard.press('Enter');
  await until(third, `document.querySelector('.hud') && ${isHurt(1)}`);
  await shows(host, '.link', '1 watching');
  const [played, watched] = await snapshotsAtOneFrame([host, third]);
  expect(watched).toEqual(played);
  await third.keyboard.press('Escape');
  await click(third, 'Leave');
  // With nothing to relay through, there is no path at all.
  await third.evaluate(
    `Object.assign(tickback.network, { relayOnly: true, timeoutMs: 5000 }); location.href = '${link}'`,
  );
  await shows(third, 'dialog', 'ICE failed');
  await third.close();

  await Promise.all([shows(host, '.toast', 'Connection interrupted'), guest.reload()]);
  await until(guest, `globalThis.tickback?.match?.status === 'playing'`);
  const [stayed, rejoined] = await snapshotsAtOneFrame([host, guest]);
  expect(rejoined).toEqual(stayed);

  // A bug that changes the state on one machine.
  await guest.evaluate(`void tickback.match.on('confirmed', () => { tickback.match.state.timer = 3000; })`);
  for (const page of [host, guest]) await shows(page, 'dialog', 'Out of sync');
  expect(readReplayInfo(await download(context, host, 'Save replay')).lastFrame).toBeGreaterThan(stayed.frame);
  for (const page of [host, guest]) await click(page, 'Start a new match');
  for (const page of [host, guest])
    await until(page, `!document.querySelector('dialog') && !(${isHurt(1)}) && tickback.match.frame > 10`);

  await guest.keyboard.press('Escape');
  await click(guest, 'Leave');
  await shows(host, 'dialog', `${MARKUP} is gone`);
  await shows(host, 'dialog', 'They left the room');

  // A page whose rules differ by a hash is refused.
  await guest.evaluate(`tickback.fight.game = { ...tickback.fight.game, rigs: [] }; location.href = '${link}'`);
  // A press before the lobby's first step is lost.
  await until(guest, `document.querySelector('.lobby') && tickback.match.frame > 5`);
  await click(guest, 'Ready');
  for (const page of [host, guest]) await shows(page, 'dialog', 'different fighters or rules');
  await click(guest, 'Leave');
  await shows(host, 'dialog', 'They left the room');
  expect(await textOf(host, 'dialog')).not.toContain('refused');
  expect(chromium.errors).toEqual([]);

  await host.close();
  await serve.stop();
  await guest.evaluate(`location.hash = 'host'`);
  await shows(guest, 'dialog', "The server can't be reached");
});
