// The second half of `npm run lint`: each layer imports only what layers.ts lists, and nothing imports in a circle.
import { checkImports } from './check.ts';
import { readSources } from './sources.ts';

const sources: Map<string, string> = readSources(process.cwd());
const problems: string[] = checkImports(sources);
for (const problem of problems) console.error(`${problem}\n`);
console.log(`Checked the imports of ${sources.size} files. Problems: ${problems.length}.`);
process.exitCode = problems.length > 0 ? 1 : 0;
