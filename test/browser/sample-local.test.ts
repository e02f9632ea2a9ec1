import { createSimulation, defineGame, recordReplay, verifyReplay } from 'tickback';
import { expect, test } from 'vitest';
import game from '../../sample-game/game.ts';
import { replayOf } from '../frozen/files.ts';
import {
  attackUntil,
  choose,
  click,
  download,
  focused,
  inPhase,
  isHurt,
  openSparing,
  SMALL,
  STATE,
  serveSample,
  shows,
  tabTo,
  textOf,
  until,
  upload,
} from './sample/page.ts';
import { launchBrowser, screenshot } from './support/index.ts';

async function openSample(context, route = '', viewport: object = SMALL) {
  const [url, chromium] = await Promise.all([serveSample(context), launchBrowser(context)]);
  const page = await chromium.open(`${url}#${route}`, viewport);
  await until(page, 'globalThis.tickback?.match');
  return { page, chromium };
}

test('a fight against the bot, its menus and its replay', async (context) => {
  const { page, chromium } = await openSample(context);
  await page.evaluate(`{
    const { start } = OscillatorNode.prototype;
    globalThis.tones = 0;
    OscillatorNode.prototype.start = function (when) { tones++; start.call(this, when); };
  }`);
  expect(await focused(page)).toBe('Fight the bot');
  await page.select('[name=Weapon]', 'Sword');
  await page.keyboard.press('Enter');
  await shows(page, '.arena .keys', 'JLight');
  await inPhase(page, 'fight');
  expect(await page.evaluate(`${STATE}.players[0].weapon`)).toBe(1);
  await attackUntil(page, 'KeyD', ['KeyJ', 'KeyL'], isHurt(1));
  await until(page, `document.querySelector('.player-1 .bar').ariaValueNow < 100`);
  expect(await page.evaluate('tones')).toBeGreaterThan(0);

  await page.evaluate(`globalThis.gpu = tickback.display.canvas.getContext('webgl2').getExtension('WEBGL_lose_context');
    gpu.loseContext()`);
  await shows(page, 'dialog', 'The picture is lost');
  await page.evaluate('gpu.restoreContext()');
  await until(page, `!document.querySelector('.problem')`);
  await shows(page, 'dialog', 'Paused');
  await page.keyboard.press('Escape');
  await until(page, '!tickback.match.paused');

  await page.keyboard.press('Escape');
  await shows(page, 'dialog', 'Paused');
  const pausedAt = await page.evaluate('tickback.match.frame');
  await choose(page, 'Settings');
  for (const name of ['Hitboxes', 'Animation graph']) {
    await tabTo(page, name);
    await page.keyboard.press('Space');
  }
  await page.keyboard.press('Escape');
  await shows(page, '.tickback-panel', 'stateMachine');
  expect(await focused(page)).toBe('Settings');
  const replay = await download(context, page, 'Save replay');
  expect(verifyReplay({ game, replay })).toMatchObject({ mismatch: null, info: { lastFrame: pausedAt } });
  const lastState = await page.evaluate(`JSON.stringify(${STATE})`);

  await choose(page, 'Leave');
  await choose(page, 'Replays');
  await shows(page, '.link', 'Your last match');
  await tabTo(page, 'Timeline');
  await page.keyboard.press('End');
  expect(await page.evaluate(`JSON.stringify(${STATE})`)).toBe(lastState);
  await choose(page, '− Frame');
  await shows(page, '.track', `frame ${Number(pausedAt) - 1}`);
  await page.select('[name=Speed]', 'Rewind');
  await click(page, 'Play');
  await until(page, `tickback.match.frame < ${pausedAt} - 10`);
  await screenshot(page, 'sample/replay');
  expect(await download(context, page, 'Save')).toEqual(replay);

  const recordingOf = (other) => recordReplay(createSimulation({ game: other, players: 2, seed: '' })).save();
  const bad = {
    'not a replay': new TextEncoder().encode('<h1>hello</h1>'),
    'too little of it': replay.subarray(0, 12),
    'another game': recordingOf(defineGame({ id: 'tag@1', input: {}, init: () => ({}), step() {} })),
    'another fighter': recordingOf({ ...game, rigs: [] }),
  };
  for (const [words, bytes] of Object.entries(bad)) {
    await upload(context, page, 'bad.tbr', bytes);
    await shows(page, 'dialog', words);
    await page.keyboard.press('Escape');
  }
  await upload(context, page, 'cut.tbr', replay.subarray(0, -12));
  await shows(page, '.toast', 'cut off');
  await upload(context, page, 'released.tbr', replayOf('fight'));
  await shows(page, '.link', 'released.tbr');
  await tabTo(page, 'Timeline');
  await page.keyboard.press('End');
  await shows(page, '.track', 'frame 3500');
  expect(await page.evaluate('[tickback.match.game.id, tickback.match.mismatch]')).toEqual(['tickback-fight@1', null]);
  await screenshot(page, 'sample/released-replay');
  expect(chromium.errors).toEqual([]);
});

test('two players at one keyboard choose gear, rebind a key, finish a match and have a rematch', async (context) => {
  const [url, chromium] = await Promise.all([serveSample(context), launchBrowser(context)]);
  const page = await openSparing(chromium, `${url}#versus`);
  await shows(page, '.gear', 'Choose your gear');
  await page.keyboard.press('Escape');
  await choose(page, 'Controls');
  await choose(page, 'Heavy, keyboard');
  await page.keyboard.press('KeyK');
  await shows(page, '.warning', 'Players 1 and 2 both use K,');
  await choose(page, 'Heavy, keyboard');
  await page.keyboard.press('KeyQ');
  await shows(page, '[name="Heavy, keyboard"]', 'Q');
  expect(await textOf(page, '.warning')).toBe('');
  await page.reload();

  await click(page, 'Next outfit');
  await shows(page, '.card.player-1', 'Pilgrim');
  await page.keyboard.press('KeyS');
  await shows(page, '.card.player-0', 'Sword');
  await page.keyboard.press('KeyF');
  await page.keyboard.press('KeyJ');
  await inPhase(page, 'fight');
  await attackUntil(page, 'ArrowLeft', ['KeyL'], isHurt(0));
  await attackUntil(page, 'KeyD', ['KeyQ'], isHurt(1));
  // The rest goes by at four times the speed.
  await page.evaluate(`{
    const { update } = tickback.match;
    tickback.match.update = (now, ...rest) => update(now * 4, ...rest);
  }`);
  await attackUntil(page, 'KeyD', ['KeyQ'], `${STATE}.phase === 'roundOver' && ${STATE}.players[0].wins === 2`);
  await shows(page, '.result', 'Player 1 wins');
  expect(await textOf(page, '.result p')).toBe('2 – 0');
  await page.keyboard.press('Enter');
  await inPhase(page, 'fight');
  expect(await page.evaluate(`${STATE}.players.map((player) => player.wins)`)).toEqual([0, 0]);
  expect(chromium.errors).toEqual([]);
});

test('the rollback lab rolls back, and in lockstep waits instead', async (context) => {
  const { page, chromium } = await openSample(context, 'rollback-lab');
  const stat = (name: string) => `tickback.match.stats().${name}`;
  await inPhase(page, 'fight');
  await attackUntil(page, 'KeyD', ['KeyJ'], `document.querySelector('.peer h2').textContent.includes('(you)')`);
  await until(page, `${stat('rollbacks')} > 5`);
  await tabTo(page, 'Netcode');
  await page.keyboard.press('ArrowRight');
  await until(page, 'tickback.match.predictionWindow === 0 && tickback.match.frame === tickback.match.confirmedFrame');
  const rollbacks = await page.evaluate(stat('rollbacks'));
  await until(page, `${stat('waits')} > ${await page.evaluate(stat('waits'))} + 8`);
  expect(await page.evaluate(stat('rollbacks'))).toBe(rollbacks);
  await tabTo(page, 'Latency, one way');
  await page.keyboard.press('End');
  await until(page, `${stat('peers[0].roundTripMs')} > 400`);
  await screenshot(page, 'sample/rollback-lab');

  await page.keyboard.press('Escape');
  await choose(page, 'Animation lab');
  await shows(page, '.animation-lab .summary', 'bones');
  await page.goBack();
  await shows(page, '.title', 'Fight the bot');
  expect(chromium.errors).toEqual([]);
});

test("the rollback lab's presets, bandwidth and stall act on the match, and a slow page marks no peer", async (context) => {
  const [url, chromium] = await Promise.all([serveSample(context), launchBrowser(context)]);
  const page = await openSparing(chromium, `${url}#rollback-lab`);
  const ping = 'tickback.match.stats().peers[0].roundTripMs';
  const preset = () => page.$eval('[name=Preset]:checked', (input) => input.value);
  await inPhase(page, 'fight');
  expect(await preset()).toBe('Custom');
  await tabTo(page, 'Preset');
  for (let presses = 0; presses < 4; presses++) await page.keyboard.press('ArrowRight');
  expect(await preset()).toBe('Mobile');
  expect(await textOf(page, '.sliders .figure')).toBe(
    '2 frames | 60 ms | 20 ms | 2% | 0.2% | 1 Mbit/s | 5 Mbit/s | 1000 ms | 10 s | 200 ms',
  );
  for (let presses = 0; presses < 3; presses++) await page.keyboard.press('ArrowLeft');
  await until(page, `${ping} < 50`);

  await page.evaluate(`globalThis.heard = [];
    for (const name of ['interrupted', 'resumed']) tickback.match.on(name, () => heard.push(name))`);
  await choose(page, 'Stall for a second');
  await until(page, `heard.join() === 'interrupted,resumed' && ${ping} < 50`);
  await tabTo(page, 'Input delay');
  await page.keyboard.press('ArrowRight');
  expect(await preset()).toBe('LAN');

  // The inputs no longer fit, and wait in the queue.
  await tabTo(page, 'Uplink');
  await page.keyboard.press('Home');
  expect(await preset()).toBe('Custom');
  expect(await page.$eval('[name=Uplink]', (input) => input.ariaValueText)).toBe('16 kbit/s');
  await until(page, `${ping} > 200`);
  await page.click('[name=Preset][value=Congested]');
  await shows(page, '.sliders', '450 kbit/s');
  await page.click('[name=Preset][value=Custom]');
  await shows(page, '.sliders', '16 kbit/s');
  await page.click('[name=Preset][value=Congested]');

  // Each of Blue's updates now uses up the page's whole budget.
  const ticks = await page.evaluate(`new Promise((resolve) => {
    const { match } = tickback;
    const update = match.update.bind(match);
    const ticks = [];
    match.update = (...given) => {
      for (const end = performance.now() + 60; performance.now() < end; );
      update(...given);
      const { slow, peers } = match.stats();
      if (ticks.push({ slow: slow || peers[0].slow, frame: match.frame }) === 60) resolve(ticks);
    };
    globalThis.ticksAtDraws = [];
    const draw = tickback.display.draw;
    tickback.display.draw = (...given) => ticksAtDraws.push(ticks.length) && draw(...given);
  })`);
  expect(ticks.filter(({ slow }) => slow)).toEqual([]);
  expect(ticks[59].frame - ticks[0].frame).toBeGreaterThan(30);
  // With no budget, each update would take 30 ticks before it drew.
  expect(await page.evaluate('new Set(ticksAtDraws).size')).toBeGreaterThan(8);
  expect(chromium.errors).toEqual([]);
});

test('a phone plays by touch, and a gamepad works the menus', async (context) => {
  const { page, chromium } = await openSample(context, '', { width: 320, height: 568, isMobile: true, hasTouch: true });
  await page.tap('[name="Fight the bot"]');
  await inPhase(page, 'fight');
  await page.tap('[data-source=Touch4]');
  await until(page, `${STATE}.actors[0].position.y > 30000`);
  await screenshot(page, 'sample/phone');

  await page.evaluate(`{
    globalThis.down = -1;
    const buttons = () => Array.from({ length: 17 }, (_, i) => ({ pressed: i === down, value: Number(i === down) }));
    navigator.getGamepads = () => [{ index: 0, connected: true, mapping: 'standard', axes: [0, 0, 0, 0], buttons: buttons() }];
  }`);
  const [south, start, dpadDown] = [0, 9, 13];
  await page.evaluate(`down = ${start}`);
  await shows(page, 'dialog', 'Paused');
  await page.evaluate(`down = ${dpadDown}`);
  await until(page, `document.activeElement.name === 'Start again'`);
  await page.evaluate(`down = ${south}`);
  await shows(page, '.gear', 'Choose your gear');

  await page.evaluate(`tickback.go('rollback-lab')`);
  await page.tap('[name=Preset][value="Wi-Fi"]');
  await shows(page, '.sliders', '5 Mbit/s');
  expect(await page.$eval('.panel', (panel) => panel.scrollWidth - panel.clientWidth)).toBe(0);
  await screenshot(page, 'sample/rollback-lab-phone');
  await page.tap('[name=Play]');
  const edge = (selector, side) => page.$eval(selector, (shown, side) => shown.getBoundingClientRect()[side], side);
  expect(await edge('[data-source=Touch7]', 'top')).toBeGreaterThanOrEqual(await edge('.pair', 'bottom'));
  expect(chromium.errors).toEqual([]);
});

test('no WebGL, and a model that fits no map, are told in plain words', async (context) => {
  const nodes = [{ name: 'Crate' }];
  const crate = new TextEncoder().encode(
    JSON.stringify({ asset: { version: '2.0' }, nodes, scenes: [{ nodes: [0] }] }),
  );
  const [url, chromium] = await Promise.all([serveSample(context, undefined, crate), launchBrowser(context)]);
  const page = await chromium.open(url, SMALL);
  await shows(page, 'dialog', "This model can't fight");
  await page.evaluateOnNewDocument('HTMLCanvasElement.prototype.getContext = () => null');
  await page.reload();
  await shows(page, 'dialog', 'could not start WebGL 2');
  expect(chromium.errors).toEqual([]);
});
