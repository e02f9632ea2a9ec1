// Compares the built package's public API with docs/api.md, or rewrites that page with --write.
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { Extractor, ExtractorConfig, ExtractorLogLevel } from '@microsoft/api-extractor';

const root: string = fileURLToPath(new URL('..', import.meta.url));
const scratch = `${root}test-output/api/`;
const listingFile = `${root}docs/api.md`;

const INTRODUCTION = `# Public API

Every declaration that the package's types reach. The namespaces \`tickback\`, \`tickback_net\` and so on stand for the
entry points, and list what each exports. Doc comments are in your editor. \`npm run api -- --write\` makes this page,
and CI compares it with the build.
`;

/** One module that holds every entry point, so that a type which several share is listed once. */
function writeBarrel(): string {
  const { exports } = JSON.parse(readFileSync(`${root}package.json`, 'utf8')) as {
    exports: Record<string, { types?: string }>;
  };
  const lines = Object.entries(exports).flatMap(([path, { types }]) => {
    const name = `tickback${path.slice(1).replace('/', '_')}`;
    return types ? [`import * as ${name} from '../../${types.replace('.d.ts', '.js')}';\nexport { ${name} };`] : [];
  });
  mkdirSync(scratch, { recursive: true });
  writeFileSync(`${scratch}all.d.ts`, lines.join('\n'));
  return `${scratch}all.d.ts`;
}

function extractReport(entry: string): string {
  const silent = { default: { logLevel: ExtractorLogLevel.None, addToApiReportFile: false } };
  const compilerOptions = { module: 'nodenext', target: 'es2022', strict: true, skipLibCheck: true, types: [] };
  const config = ExtractorConfig.prepare({
    configObjectFullPath: undefined,
    packageJsonFullPath: `${root}package.json`,
    configObject: {
      projectFolder: root,
      mainEntryPointFilePath: entry,
      newlineKind: 'lf',
      compiler: { overrideTsconfig: { compilerOptions, files: [entry] } },
      apiReport: {
        enabled: true,
        reportFolder: scratch,
        reportTempFolder: `${scratch}temp`,
        includeForgottenExports: true,
      },
      messages: { extractorMessageReporting: silent, tsdocMessageReporting: silent },
    },
  });
  Extractor.invoke(config, {
    localBuild: true,
    messageCallback: (message) => Object.assign(message, { handled: true }),
  });
  return readFileSync(`${scratch}tickback.api.md`, 'utf8').split('```')[1].replace(/^ts\n/, '');
}

const report: string = extractReport(writeBarrel());
const exported: Set<string> = new Set([...report.matchAll(/^ {8}(\w+)(?: as \w+)?,?$/gm)].map(([, name]) => name));
const undocumented: string[] = [...report.matchAll(/^\/\/ @public \(undocumented\)\n\w+ (\w+)/gm)]
  .map(([, name]) => name)
  .filter((name) => exported.has(name));
const declarations: string = report
  .replace(/^ *\/\/.*\n/gm, '')
  .replace(/\n{2,}/g, '\n')
  .trim();
const listing = `${INTRODUCTION}\n\`\`\`typescript\n${declarations}\n\`\`\`\n`;

if (process.argv.includes('--write')) writeFileSync(listingFile, listing);
else if (readFileSync(listingFile, 'utf8') !== listing) {
  console.error('The public API differs from docs/api.md. If that is meant, run: npm run api -- --write');
  process.exitCode = 1;
}
if (undocumented.length > 0) {
  console.error(`These need a doc comment:\n${undocumented.join('\n')}`);
  process.exitCode = 1;
}
