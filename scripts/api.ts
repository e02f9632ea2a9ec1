// Checks the built package's public API against every pinned release, and against docs/api.md.
// --write rewrites that page. --pin [FOLDER] freezes the API of a release: this checkout, or another that is built.
import { readFileSync, writeFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { parseArgs } from 'node:util';
import { extractApi } from './api/extract.ts';
import { listingOf, undocumentedIn } from './api/listing.ts';
import { readManifest } from './api/manifest.ts';
import { type Api, breaksSince, pinnedVersions, readPin, writePin } from './api/pins.ts';
import { readSurface } from './api/surface.ts';
import { unexportedTypes } from './api/unexported.ts';

const checkout: string = fileURLToPath(new URL('..', import.meta.url));
const listingFile = `${checkout}docs/api.md`;

function fail(message: string, items: readonly string[] = []): void {
  console.error([message, ...items].join('\n  '));
  process.exitCode = 1;
}

function check(build: Api, report: string, write: boolean): void {
  for (const version of pinnedVersions()) {
    const breaks = breaksSince(readPin(version), build);
    if (breaks.length > 0)
      fail(`This breaks programs written for ${version}; see "What stays compatible" in CONTRIBUTING.md:`, breaks);
  }
  if (write) writeFileSync(listingFile, listingOf(report));
  else if (readFileSync(listingFile, 'utf8') !== listingOf(report))
    fail('The public API differs from docs/api.md. If that is meant, run: npm run api -- --write');
  const undocumented = undocumentedIn(report);
  if (undocumented.length > 0) fail('These need a doc comment:', undocumented);
  const unexported = unexportedTypes(build.declarations);
  if (unexported.length > 0)
    fail('Public signatures mention these types; export each from an entry point:', unexported);
}

const { values, positionals } = parseArgs({
  options: { write: { type: 'boolean' }, pin: { type: 'boolean' } },
  allowPositionals: process.argv.includes('--pin'),
});
const root: string = resolve(positionals[0] ?? checkout);
const { report, declarations } = extractApi(root);
const build: Api = { declarations, surface: await readSurface(root) };
if (values.pin) writePin(readManifest(root).version, build);
else check(build, report, values.write === true);
