import { execFileSync } from 'node:child_process';
import { existsSync, readdirSync } from 'node:fs';
import { cpus } from 'node:os';
import { Command } from 'commander';
import { bundle, repositoryRoot } from '../support/bundle.ts';
import { knightPath } from '../support/models.ts';
import type { Figures } from './measure.ts';
import { printTable } from './table.ts';

const SUFFIX = '.bench.ts';
const allTopics = readdirSync(new URL('.', import.meta.url))
  .filter((file) => file.endsWith(SUFFIX))
  .map((file) => file.slice(0, -SUFFIX.length));

const command = new Command('npm run bench --')
  .description('Measures Tickback beside three.js and rollback-netcode, in production mode.')
  .option('--json', 'print {"<name>": {"value", "unit"}} instead of a table')
  .option('--only <topics...>', `run some of: ${allTopics.join(', ')}`)
  .option('--profile', 'write a CPU profile of each topic into test-output/profiles')
  .parse();
const options = command.opts<{ json?: boolean; only?: string[]; profile?: boolean }>();
const topics = options.only ?? allTopics;
for (const topic of topics)
  if (!allTopics.includes(topic)) command.error(`no topic "${topic}"; there are ${allTopics.join(', ')}`);

const isKnight = existsSync(knightPath);
const modelFile = isKnight ? knightPath : `${repositoryRoot}sample-game/public/fighter.glb`;
if (!isKnight) console.error("The Knight is not at hand, so the project's own fighter is measured.");

// A process for each topic, so that none inherits another's heap or compiled code.
async function runInNode(topic: string): Promise<Figures> {
  const file = await bundle(
    `${topic}.bench`,
    `import { readFileSync } from 'node:fs';
    import { setBenchModel } from '~/test/bench/model.ts';
    import run from '~/test/bench/${topic}${SUFFIX}';
    setBenchModel({ isKnight: ${isKnight}, bytes: new Uint8Array(readFileSync(process.argv[2])) });
    console.log(JSON.stringify(await run()));`,
    { target: 'node' },
  );
  const profile = options.profile
    ? ['--cpu-prof', `--cpu-prof-dir=${repositoryRoot}test-output/profiles`, `--cpu-prof-name=${topic}.cpuprofile`]
    : [];
  const output = execFileSync(process.execPath, ['--expose-gc', ...profile, file, modelFile], {
    env: { ...process.env, NODE_ENV: 'production' },
    encoding: 'utf8',
    stdio: ['ignore', 'pipe', 'inherit'],
  });
  return JSON.parse(output.trim().split('\n').at(-1) ?? '');
}

const figures: Figures = {};
for (const topic of topics) Object.assign(figures, await runInNode(topic));

if (options.json) console.log(JSON.stringify(figures, null, 2));
else {
  console.log(
    `Node ${process.versions.node}, ${cpus().length} x ${cpus()[0]?.model}, ${isKnight ? 'the Knight' : "the project's fighter"}\n`,
  );
  printTable(figures);
}
