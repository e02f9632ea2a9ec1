import { readFileSync, writeFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { fileURLToPath } from 'node:url';

/** A checkout or an editor may have given the page CRLF. */
export const readPage = (file: string) => readFileSync(file, 'utf8').replaceAll('\r\n', '\n');

/** The fenced blocks of a page. `tags` are the words after the opening fence, the language first. Lines count from 1. */
export function codeBlocks(file: string) {
  const text = readPage(file);
  return [...text.matchAll(/^```(.+)\n((?:(?!```).*\n)*)```$/gm)].map(({ 0: block, 1: info, 2: code, index }) => {
    const firstLine = text.slice(0, index).split('\n').length;
    return { tags: info.trim().split(/\s+/), code, firstLine, lastLine: firstLine + block.split('\n').length - 1 };
  });
}

/** The name in a block's `file=NAME` tag. */
export const fileNameOf = (tags: string[]) => tags.find((tag) => tag.startsWith('file='))?.slice('file='.length);

// Any other tag may be a slip for `ts`, whose example would then go untested.
const KNOWN_TAGS = /^(ts|ts browser|sh|text|json|ini|nginx|html|css|yaml)$/;
const KNOWN_TAGS_OF_PAGE = { 'tutorial.md': /^(ts|html) file=\S+$/, 'api.md': /^typescript$/ };

/**
 * The lines that look like fences, but neither open nor close a block with known tags. It searches far more loosely
 * than `codeBlocks`, so that it sees what that misses.
 */
export function strayFences(file: string) {
  const ownTags = KNOWN_TAGS_OF_PAGE[basename(file)];
  const known = codeBlocks(file).filter(({ tags }) => KNOWN_TAGS.test(tags.join(' ')) || ownTags?.test(tags.join(' ')));
  const found = new Set(known.flatMap(({ firstLine, lastLine }) => [firstLine, lastLine]));
  return readFileSync(file, 'utf8')
    .split(/\r\n?|\n/)
    .flatMap((text, index) =>
      /```|~~~|^\W*``ts\b/.test(text) && !found.has(index + 1) ? `${index + 1}: ${text}` : [],
    );
}

/** Writes the files that the tutorial has its reader make, and returns their names. */
export function writeTutorialFiles(folder: string) {
  return codeBlocks(fileURLToPath(new URL('../../docs/tutorial.md', import.meta.url))).flatMap(({ tags, code }) => {
    const name = fileNameOf(tags);
    if (name) writeFileSync(join(folder, name), code);
    return name ?? [];
  });
}
