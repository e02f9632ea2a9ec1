import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { modelPath, requireModels } from '../support/models.ts';
import { launchBrowser, screenshot, servePage } from './support/index.ts';

async function openLab(context, viewport) {
  const files = { 'fighter.glb': 'sample-game/public/fighter.glb' };
  const url = await servePage(context, 'test/browser/render/lab.html', { files });
  const chromium = await launchBrowser(context);
  const page = await chromium.open(url, viewport);
  const says = (selector, text) =>
    page.waitForFunction((at, part) => document.querySelector(at)?.textContent.includes(part), {}, selector, text);
  const drawn = () =>
    page.evaluate(() => new Promise((done) => requestAnimationFrame(() => requestAnimationFrame(done))));
  const picture = async () => {
    await drawn();
    return page.screenshot({ encoding: 'base64', clip: await (await page.$('.view')).boundingBox() });
  };
  const press = async (selector, ...keys) => {
    await page.focus(selector);
    for (const key of keys) await page.keyboard.press(key);
  };
  const drag = async (x, y) => {
    await drawn();
    const box = await (await page.$('.handle')).boundingBox();
    await page.mouse.move(box.x + 22, box.y + 22);
    await page.mouse.down();
    await page.mouse.move(box.x + 22 + x, box.y + 22 + y);
    await page.mouse.up();
  };
  const drop = (name, bytes) =>
    page.evaluate(
      (name, base64) => {
        const dataTransfer = new DataTransfer();
        dataTransfer.items.add(new File([Uint8Array.from(atob(base64), (letter) => letter.charCodeAt(0))], name));
        document.querySelector('.view').dispatchEvent(new DragEvent('drop', { dataTransfer, bubbles: true }));
      },
      name,
      Buffer.from(bytes).toString('base64'),
    );
  await says('.summary', 'fighter.glb:');
  return { chromium, page, says, picture, press, drag, drop };
}

test('it scrubs, blends, and reaches with each solver', async (context) => {
  const { chromium, page, says, picture, press, drag } = await openLab(context, { width: 860, height: 600 });
  await page.waitForFunction(() => document.querySelector('[name=Frame]').value > 5);
  await press('[name=Frame]', 'End', 'Home');
  await says('[name=Play]', 'Play');
  const start = await picture();
  await press('[name=Frame]', 'PageUp', 'PageUp');
  expect((await picture()) === start).toBe(false);
  await press('[name=Frame]', 'Home');
  expect((await picture()) === start).toBe(true);
  await press('[name=Blend]', 'End');
  expect((await picture()) === start).toBe(false);
  await press('[name=Blend]', 'Home');
  await page.click('[name=Skeleton]');
  expect((await picture()) === start).toBe(false);

  await page.select('[name=Solver]', 'Two-bone');
  await drag(-50, -50);
  for (const solver of ['Two-bone', 'CCD', 'FABRIK']) {
    await page.select('[name=Solver]', solver);
    await says('.report', 'Target reached');
    await screenshot(page, `animation-lab/${solver}`);
    await drag(0, -200);
    await says('.report', 'not reached');
    await drag(0, 200);
  }
  await page.select('[name=Solver]', 'Look-at');
  await says('.report', 'Target reached');
  const ahead = await picture();
  await press('.handle', ...Array(10).fill('ArrowUp'));
  expect((await picture()) === ahead).toBe(false);
  await screenshot(page, 'animation-lab/Look-at');

  await page.keyboard.press('Escape');
  expect(await page.$('.animation-lab')).toBeNull();
  expect(chromium.errors).toEqual([]);
});

test('at phone width it takes other files, and says what is wrong with a bad one', async (context) => {
  requireModels(context);
  const { chromium, page, says, drop } = await openLab(context, { width: 360, height: 700 });
  await drop('<img src=x>.glb', 'not a model');
  await says('.problem', 'Could not open <img src=x>.glb');
  await drop('cut.glb', readFileSync(modelPath('khronos/RiggedFigure.glb')).subarray(0, 5000));
  await says('.problem', 'Could not open cut.glb');
  await says('.summary', 'fighter.glb:');
  await screenshot(page, 'animation-lab/bad-file');

  await drop('still.gltf', JSON.stringify({ asset: { version: '2.0' }, scenes: [{ nodes: [0] }], nodes: [{}] }));
  await says('.controls', 'no animations');
  for (const file of ['khronos/AnimatedMorphCube.glb', 'quaternius/RobotExpressive.glb', 'kaykit/Knight.glb']) {
    const name = file.split('/')[1];
    await (await page.$('.animation-lab > [type=file]')).uploadFile(modelPath(file));
    await says('.summary', `${name}:`);
    await page.select('[name=Solver]', 'Two-bone');
    await screenshot(page, `animation-lab/${name}`);
  }
  expect(await page.$eval('.problem', (problem) => problem.textContent)).toBe('');
  expect(await page.$eval('.controls', (panel) => panel.scrollWidth)).toBe(360);
  expect(chromium.errors).toEqual([]);
});

test('it plays the clips of a second file, and keeps its model when they do not fit', async (context) => {
  requireModels(context);
  const { chromium, page, says, picture, press, drop } = await openLab(context, { width: 860, height: 600 });
  const addClips = async (path) => (await page.$('.add-clips [type=file]')).uploadFile(path);
  await drop('robot.glb', readFileSync(modelPath('quaternius/RobotExpressive.glb')));
  await says('.summary', '14 clips');
  await addClips(modelPath('gdquest/mannequiny.glb'));
  await says('.summary', '24 clips');
  await says('.controls', 'leftLowerLeg: calf.l');
  await page.select('[name=Clip]', 'fight_kick_root.001');
  await press('[name=Frame]', 'End', 'Home');
  const start = await picture();
  await press('[name=Frame]', 'PageUp', 'PageUp', 'PageUp');
  expect((await picture()) === start).toBe(false);
  await screenshot(page, 'animation-lab/added-clips');

  await addClips(modelPath('khronos/RiggedSimple.glb'));
  await says('.problem', 'Could not add the clips of RiggedSimple.glb');
  await addClips(modelPath('vrm/test.vrma'));
  await says('.summary', 'robot.glb: 46 bones, 25 clips');
  expect(await page.$eval('[name=Clip]', ({ value }) => value)).toBe('test');
  expect(chromium.errors).toEqual([]);
});
