import { existsSync, readdirSync } from 'node:fs';
import { cpus } from 'node:os';
import { Command } from 'commander';
import { repositoryRoot } from '../support/bundle.ts';
import { knightPath } from '../support/models.ts';
import { runInNode } from './in-node.ts';
import { runLoadTest } from './load/index.ts';
import type { Figures } from './measure.ts';
import { printTable } from './table.ts';

const SUFFIX = '.bench.ts';
/** The first gives the same figures in every engine, and the second measures no page. */
const NODE_ONLY = ['render', 'server'];
const allTopics = readdirSync(new URL('.', import.meta.url))
  .filter((file) => file.endsWith(SUFFIX))
  .map((file) => file.slice(0, -SUFFIX.length))
  .concat('server');

const command = new Command('npm run bench --')
  .description('Measures Tickback beside three.js and rollback-netcode, in production mode, and loads its server.')
  .option('--json', 'print {"<name>": {"value", "unit"}} instead of a table')
  .option('--only <topics...>', `run some of: ${allTopics.join(', ')}`)
  .option('--browsers', 'also run in Chromium and Firefox, which takes about a minute more')
  .option('--profile', 'write a CPU profile of each topic into test-output/profiles')
  .parse();
const options = command.opts<{ json?: boolean; only?: string[]; profile?: boolean; browsers?: boolean }>();
const topics = options.only ?? allTopics;
for (const topic of topics)
  if (!allTopics.includes(topic)) command.error(`no topic "${topic}"; there are ${allTopics.join(', ')}`);

const isKnight = existsSync(knightPath);
const modelFile = isKnight ? knightPath : `${repositoryRoot}sample-game/public/fighter.glb`;
if (!isKnight)
  console.error("The Knight is not at hand, so the project's own fighter is measured. The targets are the Knight's.");

const job = { isKnight, modelFile, profile: options.profile };
const figures: Figures = {};
for (const topic of topics) Object.assign(figures, await (topic === 'server' ? runLoadTest() : runInNode(topic, job)));
if (options.browsers) {
  const { runInBrowsers } = await import('./in-browsers.ts');
  Object.assign(
    figures,
    await runInBrowsers(
      topics.filter((topic) => !NODE_ONLY.includes(topic)),
      job,
    ),
  );
}

if (options.json) console.log(JSON.stringify(figures, null, 2));
else {
  console.log(
    `Node ${process.versions.node}, ${cpus().length} x ${cpus()[0]?.model}, ${isKnight ? 'the Knight' : "the project's fighter"}\n`,
  );
  printTable(figures);
}
