import { expect, test } from 'vitest';
import { choose, click, focused, openSparing, shows, textOf, until } from './sample/page.ts';
import { dropPackets, launchBrowser, screenshot, startSample } from './support/index.ts';

const MARKUP = '<img src=x><b>Bo</b>';
const VIEW = { width: 800, height: 560 };
const isPlaying = `document.querySelector('.gear') && tickback.match.status === 'playing'`;

test('strangers meet by Quick match with all UDP dropped, and the page says how they are linked', async (context) => {
  dropPackets(context, 100);
  const [{ url }, chromium] = await Promise.all([startSample(context), launchBrowser(context)]);
  const first = await openSparing(chromium, url, VIEW);
  await first.evaluate(`localStorage['tickback-sample-network'] = 'true'`);
  await click(first, 'Play online');
  await screenshot(first, 'sample/online-menu');
  await choose(first, 'Quick match');
  await shows(first, 'dialog', 'Looking for an opponent');
  await screenshot(first, 'sample/quick-match');
  await click(first, 'Cancel');

  const second = await openSparing(chromium, `${url}#quick`, VIEW);
  await shows(second, 'dialog', 'Looking for an opponent');
  const third = await openSparing(chromium, `${url}#quick`, VIEW);
  for (const page of [second, third]) await until(page, isPlaying);
  expect(third.url()).toMatch(/#room=\w{8}$/);
  expect([second.url(), await first.$('dialog')]).toEqual([third.url(), null]);
  await shows(third, '.link', 'relayed');
  await shows(third, 'body', "through the server's relay");
  await screenshot(third, 'sample/relayed');
  expect(chromium.errors).toEqual([]);
});

test('a public room is listed as text, joined from the list, and then offered to watch', async (context) => {
  const [server, chromium] = await Promise.all([startSample(context), launchBrowser(context)]);
  const pages = [];
  for (const name of [MARKUP, '', '']) {
    const page = await openSparing(chromium, server.url, VIEW);
    await click(page, 'Play online');
    await page.keyboard.type(name);
    await choose(page, 'Public rooms');
    await shows(page, 'dialog', 'no public room');
    pages.push(page);
  }
  const [host, guest, watcher] = pages;
  await click(host, 'Host a public room');
  await shows(guest, '.room', 'Waiting');
  expect([await textOf(guest, '.room bdi'), await guest.$('img')]).toEqual([`${MARKUP}'s room`, null]);
  await screenshot(guest, 'sample/room-list');
  await shows(watcher, '.room', 'Waiting');
  await choose(guest, 'Join');
  for (const page of [host, guest]) await click(page, 'Ready');

  await shows(watcher, '.room', 'Fighting');
  await choose(watcher, 'Watch');
  await shows(watcher, '.link', 'Spectating');
  expect(chromium.errors).toEqual([]);

  const late = await openSparing(chromium, server.url, { width: 360, height: 640 });
  await click(late, 'Play online');
  await screenshot(late, 'sample/online-menu-phone');
  await server.stop();
  await click(late, 'Public rooms');
  await shows(late, 'dialog', "can't be reached");
  await late.keyboard.press('Escape');
  expect(await focused(late)).toBe('Public rooms');
});
