// A page's `ts` blocks are one module, type-checked and run. A `ts browser` block is type-checked alone.
// A block with `file=NAME` belongs to the tutorial's project, which the package tests build and play.
import { spawnSync } from 'node:child_process';
import { existsSync, mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { afterAll, describe, expect, test } from 'vitest';
import { repositoryRoot } from './support/bundle.ts';
import { codeBlocks } from './support/markdown.ts';

const pagesIn = (folder: string) =>
  readdirSync(join(repositoryRoot, folder))
    .filter((file) => file.endsWith('.md'))
    .map((file) => join(folder, file));

mkdirSync(join(repositoryRoot, 'test-output'), { recursive: true });
const scratch = mkdtempSync(join(repositoryRoot, 'test-output/docs-'));
afterAll(() => rmSync(scratch, { recursive: true, force: true }));

function typeErrors(folder: string) {
  const config = {
    extends: '../../../tsconfig.json',
    compilerOptions: { noUnusedLocals: false, noUnusedParameters: false },
    include: ['.', '../../../core/**/*.d.ts'],
  };
  writeFileSync(join(folder, 'tsconfig.json'), JSON.stringify(config));
  const tsc = spawnSync(join(repositoryRoot, 'node_modules/.bin/tsc'), ['-p', '.'], { cwd: folder, encoding: 'utf8' });
  return tsc.status === 0 ? '' : tsc.stdout + tsc.stderr + (tsc.error ?? '');
}

const anchorsOf = (file: string) =>
  [...readFileSync(file, 'utf8').matchAll(/^#+ (.*)$/gm)].map(([, title]) =>
    title
      .toLowerCase()
      .replace(/[^\w\- ]/g, '')
      .replaceAll(' ', '-'),
  );

describe.each([...pagesIn('.'), ...pagesIn('docs')])('%s', (page) => {
  const file = join(repositoryRoot, page);
  const blocks = codeBlocks(file).filter(
    ({ tags }) => tags[0] === 'ts' && !tags.some((tag) => tag.startsWith('file=')),
  );

  if (blocks.length > 0) {
    test('its examples type-check and run', async () => {
      const folder = join(scratch, basename(page, '.md'));
      mkdirSync(folder);
      const runnable = blocks.filter(({ tags }) => !tags.includes('browser'));
      writeFileSync(join(folder, 'page.ts'), `${runnable.map(({ code }) => code).join('\n')}\nexport {};`);
      blocks.forEach(({ tags, code }, index) => {
        if (tags.includes('browser')) writeFileSync(join(folder, `block-${index + 1}.ts`), `${code}\nexport {};`);
      });
      await import(join(folder, 'page.ts'));
      expect(typeErrors(folder)).toBe('');
    });
  }

  test('its links lead somewhere', () => {
    const prose = readFileSync(file, 'utf8').replace(/```[\s\S]*?```|`[^`\n]*`/g, '');
    const broken = [...prose.matchAll(/\]\((?!https?:)([^)#]*)(?:#([^)]*))?\)/g)].filter(([, path, anchor]) => {
      const target = path ? join(dirname(file), path) : file;
      return !existsSync(target) || (anchor && !anchorsOf(target).includes(anchor));
    });
    expect(broken.map(([link]) => link)).toEqual([]);
  });
});
