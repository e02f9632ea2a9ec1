import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Extractor, ExtractorConfig, ExtractorLogLevel } from '@microsoft/api-extractor';
import { ts } from './compiler.ts';
import { readManifest } from './manifest.ts';

/** A built package's public API. The namespaces `tickback`, `tickback_net` and so on stand for its entry points. */
export interface ExtractedApi {
  /** API Extractor's report, for people to read. */
  readonly report: string;
  /** One `.d.ts` file without comments, for the compiler to read. */
  readonly declarations: string;
}

/** One module that holds every entry point, so that a type which several share is listed once. */
function barrelOf(root: string): string {
  const lines = readManifest(root).entries.map(({ name, types }) => {
    const namespace = name.replace(/\W/g, '_');
    return `import * as ${namespace} from '../../${types.replace('.d.ts', '.js')}';\nexport { ${namespace} };`;
  });
  return lines.join('\n');
}

export function extractApi(root: string): ExtractedApi {
  const scratch = join(root, 'test-output/api');
  const [entry, rollup] = [join(scratch, 'all.d.ts'), join(scratch, 'rollup.d.ts')];
  mkdirSync(scratch, { recursive: true });
  writeFileSync(entry, barrelOf(root));
  const silent = { default: { logLevel: ExtractorLogLevel.None, addToApiReportFile: false } };
  const compilerOptions = { module: 'nodenext', target: 'es2022', strict: true, skipLibCheck: true, types: [] };
  const config = ExtractorConfig.prepare({
    configObjectFullPath: undefined,
    packageJsonFullPath: join(root, 'package.json'),
    configObject: {
      projectFolder: root,
      mainEntryPointFilePath: entry,
      newlineKind: 'lf',
      compiler: { overrideTsconfig: { compilerOptions, files: [entry] } },
      apiReport: {
        enabled: true,
        reportFolder: scratch,
        reportTempFolder: join(scratch, 'temp'),
        includeForgottenExports: true,
      },
      dtsRollup: { enabled: true, untrimmedFilePath: rollup },
      messages: { extractorMessageReporting: silent, tsdocMessageReporting: silent },
    },
  });
  Extractor.invoke(config, {
    localBuild: true,
    messageCallback: (message) => Object.assign(message, { handled: true }),
  });
  const source = ts.createSourceFile(rollup, readFileSync(rollup, 'utf8'), ts.ScriptTarget.Latest);
  return {
    report: readFileSync(join(scratch, 'tickback.api.md'), 'utf8').split('```')[1].replace(/^ts\n/, ''),
    declarations: ts.createPrinter({ removeComments: true, newLine: ts.NewLineKind.LineFeed }).printFile(source),
  };
}
