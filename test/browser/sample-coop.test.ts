import type { Page } from 'puppeteer-core';
import { verifyReplay } from 'tickback';
import { expect, test } from 'vitest';
import { snapshotChecksum } from '../../core/base/state/snapshot.ts';
import { coop as game } from '../../sample-game/game.ts';
import { click, download, openSparing, SMALL, serveSample, shows, snapshotsAtOneFrame, until } from './sample/page.ts';
import { launchBrowser, screenshot, startSample } from './support/index.ts';

const MATCH = 'globalThis.tickback?.coop?.match';
const HEROES = `${MATCH}?.state.actors.filter(({ kind }) => kind === 'hero')`;

test('one player runs, aims and fires with the keyboard and the mouse, and the replay verifies', async (context) => {
  const [url, browser] = await Promise.all([serveSample(context), launchBrowser(context)]);
  const page = await openSparing(browser, url, { width: 800, height: 560 });
  await click(page, 'Co-op');
  await click(page, 'Alone');
  await until(page, `${HEROES}.length === 1`);
  await page.keyboard.down('w');
  await until(page, `${HEROES}[0].position.z < 5 * 65536`);
  await page.keyboard.up('w');
  await page.keyboard.down('ArrowLeft');
  await until(page, `${HEROES}[0].yaw < 0 && ${HEROES}[0].yaw > -2.8 * 65536`);
  await page.keyboard.up('ArrowLeft');
  await page.mouse.click(400, 300);
  await until(page, 'document.pointerLockElement');
  await page.mouse.down();
  await until(page, `${HEROES}[0].character.sparks < 87`);
  await page.mouse.up();
  await page.keyboard.press('Escape');
  await until(page, '!document.pointerLockElement');
  const replay = await download(context, page, 'Save replay');
  expect(verifyReplay({ game, replay })).toMatchObject({ mismatch: null });

  await page.close();
  const four = await browser.open(`${url}#coop=4`, { width: 720, height: 480 });
  await until(four, `${HEROES}.length === 4`);
  await screenshot(four, 'sample/coop-four');
  expect(browser.errors).toEqual([]);
});

test('three browsers play with equal checksums, as one drops in and another leaves', {
  timeout: 300_000,
}, async (context) => {
  const [{ url }, ...browsers] = await Promise.all([
    startSample(context),
    ...[0, 1, 2].map(() => launchBrowser(context)),
  ]);
  const host = await openSparing(browsers[0], `${url}#coop-host`);
  await until(host, `${HEROES}.length === 1`);
  const fight = async (page: Page) => {
    await until(page, `${MATCH}?.status === 'playing'`);
    await page.evaluate(`globalThis.desyncs = []; void ${MATCH}.on('desync', ({ message }) => desyncs.push(message))`);
    for (const key of ['f', 'a', 'ArrowRight'] as const) await page.keyboard.down(key);
    return page;
  };
  const expectAgreement = async (pages: Page[]) => {
    const snapshots = await snapshotsAtOneFrame(pages, MATCH);
    expect(new Set(snapshots.map(snapshotChecksum)).size).toBe(1);
    for (const page of pages) expect(await page.evaluate('desyncs')).toEqual([]);
  };
  const second = await fight(await openSparing(browsers[1], host.url(), SMALL));
  await fight(host);
  await until(host, `${MATCH}.state.actors.length > 30`);
  const third = await fight(await openSparing(browsers[2], host.url(), SMALL));
  await until(host, `${HEROES}.length === 3 && ${HEROES}.every(({ character }) => character.sparks < 80)`);
  await expectAgreement([host, second, third]);
  await shows(third, '.coop', 'Player 3');

  await host.close();
  await until(third, `${HEROES}.length === 2`);
  await expectAgreement([second, third]);
  expect(browsers.flatMap(({ errors }) => errors)).toEqual([]);
});
