// The frozen APIs of the releases: a folder each, with the declarations and the run-time surface.
// Both are .txt files, which no formatter or compiler takes for its own.
import { existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { findBreaks } from './breaks.ts';

/** All of a build that a program can depend on. */
export interface Api {
  readonly declarations: string;
  readonly surface: readonly string[];
}

const FOLDER: URL = new URL('../../test/frozen/', import.meta.url);
const PREFIX = 'api-';
const fileOf = (version: string, name: string): URL => new URL(`${PREFIX}${version}/${name}`, FOLDER);

export function pinnedVersions(): string[] {
  const versions = readdirSync(FOLDER).flatMap((name) => (name.startsWith(PREFIX) ? name.slice(PREFIX.length) : []));
  if (versions.length === 0) throw new Error(`no release is pinned; restore test/frozen/${PREFIX}* from git`);
  return versions;
}

export function readPin(version: string): Api {
  const read = (name: string): string => readFileSync(fileOf(version, name), 'utf8');
  return { declarations: read('declarations.txt'), surface: read('surface.txt').trimEnd().split('\n') };
}

export function writePin(version: string, { declarations, surface }: Api): void {
  if (existsSync(fileOf(version, '')))
    throw new Error(`${version} is pinned already; raise the version in package.json`);
  mkdirSync(fileOf(version, ''));
  writeFileSync(fileOf(version, 'declarations.txt'), declarations);
  writeFileSync(fileOf(version, 'surface.txt'), `${surface.join('\n')}\n`);
}

/** Each thing that a release offered and this build does not. */
export function breaksSince(release: Api, build: Api): string[] {
  const lost = release.surface.filter((line) => !build.surface.includes(line));
  return [...findBreaks(release.declarations, build.declarations), ...lost.map((line) => `"${line}" is gone`)];
}
