import { expect, test } from 'vitest';
import { launchBrowser, servePage } from './support/index.ts';

test('every sound can be heard, does not clip and ends, and a cancelled one stops', async (context) => {
  const [url, chromium] = await Promise.all([
    servePage(context, 'test/browser/sample/sound-page.ts'),
    launchBrowser(context),
  ]);
  const sounds = await (await chromium.open(url)).evaluate(() => globalThis.renderSounds());
  for (const [name, { peak, seconds }] of Object.entries(sounds)) {
    expect(peak, name).toBeGreaterThan(0.03);
    expect(peak, name).toBeLessThan(1);
    expect(seconds, name).toBeGreaterThan(0.04);
    expect(seconds, name).toBeLessThan(3.2);
  }
  expect(sounds['call ko'].seconds).toBeGreaterThan(2);
  expect(sounds.cancelled.seconds).toBeLessThan(0.26);
  expect(chromium.errors).toEqual([]);
});
