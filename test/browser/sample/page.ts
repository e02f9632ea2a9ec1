import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { KeyInput, Page, Viewport } from 'puppeteer-core';
import { expect, type TestContext } from 'vitest';
import { FULL_HEALTH } from '../../../sample-game/src/rules/index.ts';
import { type launchBrowser, scratchFolder, servePage } from '../support/index.ts';

/** Software WebGL is slow by the pixel. */
export const SMALL = { width: 480, height: 320 };
/** In the page, the state of the match that is on the screen. */
export const STATE = 'globalThis.tickback?.match?.state';

export function serveSample(
  context: TestContext,
  network: object = { server: './' },
  model: string | Uint8Array = 'sample-game/public/fighter.glb',
) {
  const config = new TextEncoder().encode(JSON.stringify({ network }));
  const files = {
    'config.json': config,
    'fighter.glb': model,
    ...Object.fromEntries(['icon.svg', 'level.glb', 'level.stage'].map((name) => [name, `sample-game/public/${name}`])),
  };
  return servePage(context, 'sample-game/index.html', { files });
}

/** A page with a blank canvas that refreshes ten times a second, to spare the processor. Its match runs at full speed. */
export async function openSparing(
  { open }: Awaited<ReturnType<typeof launchBrowser>>,
  url: string,
  viewport: Viewport = SMALL,
) {
  const page = await open('about:blank', viewport);
  await page.evaluateOnNewDocument(`
    requestAnimationFrame = (draw) => setTimeout(() => draw(performance.now()), 100);
    cancelAnimationFrame = clearTimeout;
    for (const call of ['clear', 'drawArrays', 'drawElements', 'drawArraysInstanced', 'drawElementsInstanced'])
      WebGL2RenderingContext.prototype[call] = () => {};`);
  await page.goto(url);
  return page;
}

/** Polls on a timer, since a slow page draws seldom. A failure says what the page showed instead. */
export const until = (page: Page, expression: string) =>
  page.waitForFunction(expression, { polling: 30 }).catch(async (cause) => {
    throw new Error(`never true: ${expression}\nThe page shows: ${await page.evaluate('document.body.innerText')}`, {
      cause,
    });
  });

export const inPhase = (page: Page, phase: string) => until(page, `${STATE}?.phase === '${phase}'`);

export const textOf = (page: Page, selector: string) =>
  page.$$eval(selector, (elements) => elements.map(({ textContent }) => textContent).join(' | '));

export const shows = (page: Page, selector: string, text: string) =>
  until(
    page,
    `[...document.querySelectorAll('${selector}')].some((e) => e.textContent.includes(${JSON.stringify(text)}))`,
  );

export const focused = (page: Page) => page.evaluate(() => document.activeElement?.getAttribute('name'));

/** A real click on the frontmost control of that name. */
export async function click(page: Page, name: string) {
  const selector = `[name="${name}"]`;
  await until(page, `document.querySelector('${selector}')`);
  await (await page.$$(selector)).at(-1)?.click();
}

/** Reaches a control with the Tab key. */
export async function tabTo(page: Page, name: string) {
  for (let presses = 0; presses < 50 && (await focused(page)) !== name; presses++) await page.keyboard.press('Tab');
  expect(await focused(page)).toBe(name);
}

export async function choose(page: Page, name: string) {
  await tabTo(page, name);
  await page.keyboard.press('Enter');
}

export const isHurt = (slot: number) => `${STATE}.actors[${slot}].character.health < ${FULL_HEALTH}`;

/** Walks with one key and taps the others in turn, until an expression is true in the page. */
export async function attackUntil(page: Page, walk: KeyInput, attacks: KeyInput[], done: string) {
  await page.keyboard.down(walk);
  for (let turn = 0; !(await page.evaluate(done)); turn++) {
    const frame = await page.evaluate('tickback.match.frame');
    await page.keyboard.press(attacks[turn % attacks.length]);
    await until(page, `tickback.match.frame > ${frame} + 24 || ${done}`);
  }
  await page.keyboard.up(walk);
}

/** The bytes of the file that clicking a button saves. */
export async function download(context: TestContext, page: Page, name: string) {
  const downloadPath = scratchFolder(context);
  await (await page.createCDPSession()).send('Browser.setDownloadBehavior', { behavior: 'allow', downloadPath });
  await click(page, name);
  await expect.poll(() => readdirSync(downloadPath).join(), { timeout: 60_000 }).toMatch(/^tickback-[\d-]+\.tbr$/);
  return readFileSync(join(downloadPath, readdirSync(downloadPath)[0]));
}

export async function upload(context: TestContext, page: Page, name: string, bytes: Uint8Array) {
  const path = join(scratchFolder(context), name);
  writeFileSync(path, bytes);
  await (await page.$('input[type=file]'))?.uploadFile(path);
}

/** Each page's confirmed snapshot at one frame. */
export async function snapshotsAtOneFrame(pages: Page[], match = 'tickback.match') {
  const keep = `globalThis.kept = new Map(); void ${match}.on('confirmed', ({ snapshot }) => kept.set(snapshot.frame, snapshot))`;
  for (const page of pages) await page.evaluate(keep);
  const frames = await Promise.all(pages.map((page) => page.evaluate(`${match}.frame`)));
  const frame = Math.max(...frames.map(Number)) + 10;
  return Promise.all(
    pages.map(async (page) =>
      JSON.parse(`${await (await until(page, `JSON.stringify(kept.get(${frame}))`)).jsonValue()}`),
    ),
  );
}
