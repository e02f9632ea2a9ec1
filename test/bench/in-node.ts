import { execFileSync } from 'node:child_process';
import { bundle, repositoryRoot } from '../support/bundle.ts';
import type { Figures } from './measure.ts';

export interface Job {
  readonly isKnight: boolean;
  readonly modelFile: string;
  readonly profile?: boolean;
}

/** A process for each topic, so that none inherits another's heap or compiled code. */
export async function runInNode(topic: string, { isKnight, modelFile, profile }: Job): Promise<Figures> {
  const source = `import { readFileSync } from 'node:fs';
    import { setBenchModel } from '~/test/bench/model.ts';
    import run from '~/test/bench/${topic}.bench.ts';
    setBenchModel({ isKnight: ${isKnight}, bytes: new Uint8Array(readFileSync(process.argv[2])) });
    console.log(JSON.stringify(await run()));`;
  const file = await bundle(`${topic}.bench`, source, { target: 'node' });
  const profiling = [
    '--cpu-prof',
    `--cpu-prof-dir=${repositoryRoot}test-output/profiles`,
    `--cpu-prof-name=${topic}.cpuprofile`,
  ];
  const output = execFileSync(process.execPath, ['--expose-gc', ...(profile ? profiling : []), file, modelFile], {
    env: { ...process.env, NODE_ENV: 'production' },
    encoding: 'utf8',
    stdio: ['ignore', 'pipe', 'inherit'],
  });
  return JSON.parse(output.trim().split('\n').at(-1) ?? '');
}
