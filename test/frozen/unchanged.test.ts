import { createHash } from 'node:crypto';
import { readdirSync, readFileSync, statSync } from 'node:fs';
import { posix } from 'node:path';
import { expect, test } from 'vitest';
import { frozenScenes } from './scenes.ts';

const at = (path: string) => new URL(`../../${path}`, import.meta.url);

const filesUnder = (path: string): string[] =>
  statSync(at(path)).isDirectory()
    ? readdirSync(at(path))
        .filter((name) => !name.startsWith('.'))
        .flatMap((name) => filesUnder(`${path}/${name}`))
    : [path];

/** The files directly in test/frozen are the harness, which may change. */
const inFolders = filesUnder('test/frozen').filter((path) => posix.dirname(path) !== 'test/frozen');
const folderOf = (path: string) => path.split('/')[2];

test('no frozen file has changed or gone, and each has its line in SHA256SUMS', () => {
  const sums = [...inFolders, ...filesUnder('test/fixtures/formats')].map(
    (path) =>
      `${createHash('sha256')
        .update(readFileSync(at(path)))
        .digest('hex')}  ${path}`,
  );
  const listed = readFileSync(at('test/frozen/SHA256SUMS'), 'utf8').trimEnd().split('\n');
  expect(sums.sort()).toEqual(listed.sort());
});

test('every frozen replay is played', () => {
  const folders = inFolders.filter((path) => path.endsWith('.tbr')).map(folderOf);
  expect(Object.keys(frozenScenes).sort()).toEqual(folders.sort());
});

test('frozen rules import only the package and files of their own folder', () => {
  const strays = inFolders
    .filter((path) => folderOf(path) in frozenScenes && path.endsWith('.ts'))
    .flatMap((path) =>
      [...readFileSync(at(path), 'utf8').matchAll(/\b(?:from|import) '([^']+)';/g)]
        .map(([, name]) => (name.startsWith('.') ? posix.join(posix.dirname(path), name) : name))
        .filter((name) => name !== 'tickback' && !name.startsWith(`test/frozen/${folderOf(path)}/`))
        .map((name) => `${path} imports ${name}`),
    );
  expect(strays).toEqual([]);
});
