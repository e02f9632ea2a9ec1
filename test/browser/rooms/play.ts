import type { Page } from 'puppeteer-core';
import { createSimulation } from 'tickback';
import { expect, type TestContext } from 'vitest';
import { servePage, startServe } from '../support/index.ts';
import { game } from './game.ts';

/** The test page, and a real `tickback serve` on another origin. */
export async function setUp(context: TestContext, flags: string[] = [], host?: string) {
  const [url, serve] = await Promise.all([
    servePage(context, 'test/browser/rooms/page.ts', { host }),
    startServe(context, flags),
  ]);
  // A loaded machine is no failure.
  return { url, serve, options: { server: serve.url, timeoutMs: 60_000 } };
}

export const enter = (page: Page, options: object, code?: string) =>
  page.evaluate((...args) => globalThis.probe.enter(...args), options, code ?? '');

/** Hosts on the first page and joins on the others. */
export async function gather([first, ...others]: Page[], options: object) {
  const hosted = await enter(first, { ...options, players: others.length + 1 });
  expect(hosted).toEqual({ code: expect.any(String) });
  for (const page of others) expect(await enter(page, options, hosted.code)).toEqual(hosted);
  return hosted.code;
}

export async function until(page: Page, condition: (...args: unknown[]) => unknown, ...args: unknown[]) {
  await page.waitForFunction(condition, { polling: 50, timeout: 60_000 }, ...args).catch(async (error) => {
    const report = await page.evaluate(() => {
      const { room, session } = globalThis.probe;
      return JSON.stringify([room?.members, session?.status, session?.confirmedState, session?.stats()]);
    });
    throw new Error(`${error.message}: ${report}`);
  });
}

/** Waits until every page has confirmed some more taps of each of these slots, which shows that all are playing. */
export async function playOn(pages: Page[], slots: number[], taps = 20) {
  await Promise.all(
    pages.map(async (page) => {
      await until(page, () => globalThis.probe.session?.confirmedFrame > 0);
      const before = await page.evaluate(() => globalThis.probe.session.confirmedState.taps);
      const goals = slots.map((slot) => [slot, before[slot] + taps]);
      await until(
        page,
        (all) => all.every(([slot, goal]) => globalThis.probe.session.confirmedState.taps[slot] >= goal),
        goals,
      );
    }),
  );
}

/** Ends the match, and checks each page's last state against an offline run of what the first page confirmed. */
export async function finish(pages: Page[]) {
  await pages[0].evaluate(() => void Object.assign(globalThis.probe, { finish: true }));
  for (const page of pages) await until(page, () => globalThis.probe.session.confirmedState.over);
  const { steps, seed, players } = await pages[0].evaluate(() => {
    const { steps, session } = globalThis.probe;
    return { steps, seed: session.seed, players: session.playerCount };
  });
  const offline = createSimulation({ game, players, seed });
  for (const inputs of steps) offline.step(inputs);
  expect(offline.state.over).toBe(true);
  for (const page of pages) {
    expect(await page.evaluate(() => globalThis.probe.session.confirmedState)).toEqual(offline.state);
  }
}

/** Waits until every link of these pages goes this way. */
export async function untilLinks(pages: Page[], path: string) {
  const isSo = (wanted: string) =>
    globalThis.probe.ways()?.length > 0 && globalThis.probe.ways().every((way) => way === wanted);
  for (const page of pages) await until(page, isSo, path);
}
