// A page's `ts` blocks are one module, type-checked and run. A `ts browser` block is type-checked alone.
// A block with `file=NAME` belongs to the tutorial's project, which the package tests build and play.
import { spawnSync } from 'node:child_process';
import { existsSync, mkdirSync, mkdtempSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { afterAll, describe, expect, test } from 'vitest';
import { repositoryRoot } from './support/bundle.ts';
import { codeBlocks, fileNameOf, readPage, strayFences, writeTutorialFiles } from './support/markdown.ts';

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
    include: ['.', '../../../net/**/*.d.ts'],
  };
  writeFileSync(join(folder, 'tsconfig.json'), JSON.stringify(config));
  const tsc = spawnSync(join(repositoryRoot, 'node_modules/.bin/tsc'), ['-p', '.'], { cwd: folder, encoding: 'utf8' });
  return tsc.status === 0 ? '' : tsc.stdout + tsc.stderr + (tsc.error ?? '');
}

const anchorsOf = (file: string) =>
  [...readPage(file).matchAll(/^#+ (.*)$/gm)].map(([, title]) =>
    title
      .toLowerCase()
      .replace(/[^\w\- ]/g, '')
      .replaceAll(' ', '-'),
  );

describe.each([...pagesIn('.'), ...pagesIn('docs')])('%s', (page) => {
  const file = join(repositoryRoot, page);
  const blocks = codeBlocks(file).filter(({ tags }) => tags[0] === 'ts' && !fileNameOf(tags));

  test('every fenced block is found', () => {
    const hint = 'a block starts in column 1, is closed, and has tags that test/support/markdown.ts knows';
    expect(strayFences(file), hint).toEqual([]);
  });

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
    const prose = readPage(file).replace(/```[\s\S]*?```|`[^`\n]*`/g, '');
    const broken = [...prose.matchAll(/\]\((?!https?:)([^)#]*)(?:#([^)]*))?\)/g)].filter(([, path, anchor]) => {
      const target = path ? join(dirname(file), path) : file;
      return !existsSync(target) || (anchor && !anchorsOf(target).includes(anchor));
    });
    expect(broken.map(([link]) => link)).toEqual([]);
  });
});

test("the tutorial's files are all found, once each, and type-check together", () => {
  const folder = mkdtempSync(join(scratch, 'tutorial-'));
  expect(writeTutorialFiles(folder)).toEqual(['game.ts', 'index.html', 'main.ts', 'game.test.ts']);
  expect(typeErrors(folder)).toBe('');
});

describe('finding the examples', () => {
  function pageWith(text: string) {
    writeFileSync(join(scratch, 'page.md'), text);
    return join(scratch, 'page.md');
  }

  test('a page with CRLF has the same examples as one with LF', () => {
    const page = pageWith('# Title\r\n\r\n```ts browser\r\none();\r\n\r\ntwo();\r\n```\r\n');
    expect(codeBlocks(page)).toMatchObject([{ tags: ['ts', 'browser'], code: 'one();\n\ntwo();\n' }]);
    expect(strayFences(page)).toEqual([]);
  });

  test.each([
    ['is indented', '  ```ts\n  one();\n  ```\n'],
    ['is quoted', '> ```ts\n> one();\n> ```\n'],
    ['opens on a list item', '- ```ts\n  one();\n  ```\n'],
    ['is never closed', '```ts\none();\n'],
    ['runs into the next block', '```ts\none();\n\n```sh\nls\n```\n'],
    ['has a space after its closing fence', '```ts\none();\n``` \n'],
    ['is fenced with tildes', '~~~ts\none();\n~~~\n'],
    ['is fenced with two backticks', '``ts\none();\n``\n'],
    ['is fenced with four backticks', '````ts\none();\n````\n'],
    ['has no language', '```\none();\n```\n'],
    ['says typescript', '```typescript\none();\n```\n'],
    ['has a mistyped language', '```st\none();\n```\n'],
    ['has a mistyped tag', '```ts broswer\none();\n```\n'],
    ['names a file outside the tutorial', '```ts file=one.ts\none();\n```\n'],
  ])('an example that %s fails its page, by line', (_, text) => {
    expect(strayFences(pageWith(`\`\`\`ts\nfine();\n\`\`\`\n${text}`))[0]).toBe(`4: ${text.split('\n')[0]}`);
  });
});
