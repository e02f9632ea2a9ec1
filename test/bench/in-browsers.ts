import { readFileSync } from 'node:fs';
import { launchBrowser } from '../browser/support/browsers.ts';
import { serveFiles } from '../browser/support/pages.ts';
import { bundle } from '../support/bundle.ts';
import { withCleanUp } from './clean-up.ts';
import type { Job } from './in-node.ts';
import type { Figures } from './measure.ts';

/** The same benchmarks in each browser, named like `chromium.pose.speedup`. */
export async function runInBrowsers(topics: readonly string[], { isKnight, modelFile }: Job): Promise<Figures> {
  const files: Record<string, string | Uint8Array> = { 'model.glb': readFileSync(modelFile) };
  for (const topic of topics) {
    const source = `import { setBenchModel } from '~/test/bench/model.ts';
      import run from '~/test/bench/${topic}.bench.ts';
      globalThis.figures = fetch('model.glb').then(async (response) => {
        setBenchModel({ isKnight: ${isKnight}, bytes: new Uint8Array(await response.arrayBuffer()) });
        return JSON.stringify(await run());
      });`;
    files[`${topic}.js`] = readFileSync(await bundle(`${topic}.page`, source, { target: 'script' }));
    files[`${topic}.html`] = `<!doctype html><script src="${topic}.js"></script>`;
  }

  const figures: Figures = {};
  await withCleanUp(async (context) => {
    const url = await serveFiles(context, files);
    for (const name of ['chromium', 'firefox'] as const) {
      const browser = await launchBrowser(context, name);
      for (const topic of topics) {
        const page = await browser.open(`${url}${topic}.html`);
        const measured: Figures = JSON.parse(await page.evaluate('globalThis.figures'));
        for (const [key, figure] of Object.entries(measured)) figures[`${name}.${key}`] = figure;
        await page.close();
      }
    }
  });
  return figures;
}
