import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

/** The fenced blocks of a page. `tags` are the words after the opening fence, the language first. */
export function codeBlocks(file: string) {
  return [...readFileSync(file, 'utf8').matchAll(/^```(.*)\n([\s\S]*?)^```$/gm)].map(([, info, code]) => ({
    tags: info.trim().split(/\s+/),
    code,
  }));
}

/** Writes the files that the tutorial has its reader make. */
export function writeTutorialFiles(folder: string) {
  for (const { tags, code } of codeBlocks(fileURLToPath(new URL('../../docs/tutorial.md', import.meta.url)))) {
    const name = tags.find((tag) => tag.startsWith('file='))?.slice('file='.length);
    if (name) writeFileSync(join(folder, name), code);
  }
}
