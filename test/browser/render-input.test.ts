import { setTimeout as sleep } from 'node:timers/promises';
import { expect, test } from 'vitest';
import { launchBrowser, screenshot, servePage } from './support/index.ts';

async function open(context, viewport?) {
  const url = await servePage(context, 'test/browser/render/input-page.ts');
  const chromium = await launchBrowser(context);
  const page = await chromium.open(url, viewport);
  const frames = async (count) => {
    const frame = await page.evaluate('match.frame');
    await page.waitForFunction(`match.frame >= ${frame + count}`, { polling: 20 });
  };
  const state = async () => {
    await frames(6);
    return page.evaluate('match.state');
  };
  return { chromium, page, frames, state };
}

test('real keys play, except in a field; the match runs on in a hidden tab', async (context) => {
  const { chromium, page, frames, state } = await open(context);
  await page.keyboard.press('Space');
  expect(await state()).toMatchObject({ jumps: 1 });

  await page.type('#name', 'jad j');
  await page.focus('#go');
  await page.keyboard.press('Space');
  await page.focus('#slider');
  await page.keyboard.press('ArrowLeft');
  expect(await state()).toMatchObject({ jumps: 1, punches: 0 });
  expect(await page.$$eval('input', (fields) => fields.map(({ value }) => value))).toEqual(['jad j', '49']);
  await page.keyboard.down('KeyD');
  expect(await state()).toMatchObject({ x: 1 });

  const cover = await page.evaluateHandle(() => window.open('about:blank'));
  await page.waitForFunction('document.hidden', { polling: 20 });
  const read = () => page.evaluate('({ frame: match.frame, draws: counts.draws })');
  const before = await read();
  await frames(60);
  expect((await read()).draws).toBe(before.draws);
  expect(await state()).toMatchObject({ x: 0 });
  await cover.evaluate((tab) => tab.close());
  await page.waitForFunction(`counts.draws > ${before.draws}`, { polling: 20 });

  await page.evaluate('stop()');
  const stopped = await read();
  await sleep(150);
  expect(await read()).toEqual(stopped);

  // Where workers are forbidden the page's own timer steps, and an error is reported once.
  const errors = await page.evaluate(async () => {
    Object.assign(globalThis, { Worker: undefined, requestAnimationFrame: () => 0 });
    const heard = [];
    await new Promise((resolve) => {
      const onError = (error) => heard.push(error.name) && setTimeout(resolve, 100);
      globalThis.startLoop({ update: () => JSON.parse('') }, { onError });
    });
    return heard;
  });
  expect(errors).toEqual(['SyntaxError']);
  expect(chromium.errors).toEqual([]);
});

test('two fingers work the stick and a button, which follows its binding', async (context) => {
  const { chromium, page, state } = await open(context, { width: 320, height: 480, hasTouch: true, isMobile: true });
  const touch = async (source) => {
    const { x, y, width, height } = await (await page.$(`[data-source=${source}]`)).boundingBox();
    const finger = await page.touchscreen.touchStart(x + width / 2, y + height / 2);
    return Object.assign(finger, { slide: (by) => finger.move(x + width / 2 + by, y + height / 2) });
  };
  const thumb = await touch('TouchStick');
  await thumb.slide(90);
  const finger = await touch('Touch1');
  expect(await state()).toMatchObject({ x: 1, jumping: true });
  await screenshot(page, 'render/touch');
  await finger.end();
  await thumb.end();
  expect(await state()).toMatchObject({ x: 0, jumping: false, jumps: 1 });

  await page.evaluate(() => globalThis.controls.rebind('punch', 'Touch1'));
  await (await touch('Touch1')).end();
  expect(await state()).toMatchObject({ jumps: 1, punches: 1 });
  expect(await page.$eval('[data-source=Touch2]', (button) => button.textContent)).toBe('<b>Jump');
  expect(chromium.errors).toEqual([]);
});

test('the mouse points, clicks, and turns the view once the pointer is locked', async (context) => {
  const { chromium, page, state } = await open(context, { width: 400, height: 300 });
  await page.evaluate(`
    globalThis.canvas = document.body.appendChild(document.createElement('canvas'));
    canvas.style = 'position: fixed; left: 100px; top: 100px; width: 200px; height: 100px';
    globalThis.mouse = createMouse(canvas, { lock: true, sensitivity: 0.01 }); 0`);
  const read = () => page.evaluate('({ ...mouse, dispose: 0 })');
  await page.click('#go');
  await page.mouse.click(50, 250, { button: 'right' });
  await page.mouse.move(250, 125);
  expect(await state()).toMatchObject({ jumps: 1, punches: 0 });
  expect(await read()).toMatchObject({ x: 0.5, y: 0.5, yaw: 0, isLocked: false });

  await page.mouse.click(250, 125);
  await page.waitForFunction('mouse.isLocked', { polling: 20 });
  expect(await state()).toMatchObject({ punches: 0 });
  await page.mouse.down();
  expect(await state()).toMatchObject({ punches: 1 });
  await page.evaluate(
    `mouse.yaw = mouse.pitch = 0; dispatchEvent(new MouseEvent('mousemove', { movementX: 400, movementY: -900 }))`,
  );
  expect(await read()).toMatchObject({ yaw: expect.closeTo(2 * Math.PI - 4), pitch: 1.5 });
  await page.evaluate('mouse.dispose()');
  await page.waitForFunction('!document.pointerLockElement', { polling: 20 });
  expect(chromium.errors).toEqual([]);
});
