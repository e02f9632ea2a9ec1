// `npm run build`: the sample game as a static site.
import { mkdirSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { Command, InvalidArgumentError } from 'commander';
import { build, resolveConfig } from 'vite';
import { run, settingsFiles, typedPath, viteConfig } from './sample-site.ts';

interface BuildOptions {
  readonly server?: string[];
  readonly model?: string;
  readonly out?: string;
}

function addServer(text: string, earlier: string[] = []): string[] {
  if (/^(https?:\/\/|\.{0,2}\/)/.test(text) && URL.canParse(text, 'http://site/')) return [...earlier, text];
  throw new InvalidArgumentError('It must be a URL such as https://example.org/signal/, or a path such as /signal/.');
}

async function buildSite({ server = ['./'], model, out }: BuildOptions): Promise<void> {
  const files = settingsFiles({ server: server.length === 1 ? server[0] : server }, model);
  // Only site/ is emptied first: a folder that the user names may hold other things.
  const output = out === undefined ? {} : { outDir: typedPath(out), emptyOutDir: false };
  const settings = { configFile: viteConfig, build: output };
  await build(settings);
  const { outDir } = (await resolveConfig(settings, 'build')).build;
  for (const [name, bytes] of files) {
    mkdirSync(dirname(join(outDir, name)), { recursive: true });
    writeFileSync(join(outDir, name), bytes);
  }
  console.log(`The site is in ${outDir}. Its config.json names the signalling server: ${server.join(', ')}`);
}

await run(
  new Command('npm run build --')
    .description('Build the sample game as a static site that works under any path.')
    .option('--server <url...>', "the signalling server (default: the site's own folder)", addServer)
    .option('--model <file>', 'include this humanoid .glb, .gltf or .vrm as the fighter')
    .option('--out <folder>', 'where to put it (default: site)')
    .action(buildSite),
);
