import { readFileSync } from 'node:fs';

/** The fenced blocks of a page. `tags` are the words after the opening fence, the language first. */
export function codeBlocks(file: string) {
  return [...readFileSync(file, 'utf8').matchAll(/^```(.*)\n([\s\S]*?)^```$/gm)].map(([, info, code]) => ({
    tags: info.trim().split(/\s+/),
    code,
  }));
}
