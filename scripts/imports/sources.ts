import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { covers, UNCHECKED } from './layers.ts';

/** Hidden files, installed packages, and the folders that builds and tests write. */
const NOT_SOURCE = /(^|\/)(\.|node_modules\/)|^(dist|site|test-output)\//;
const SCRIPT = /\.[cm]?[jt]sx?$/;

/** The text of every script that the import rule covers, by its path from `root`. */
export function readSources(root: string): Map<string, string> {
  const sources = new Map<string, string>();
  const visit = (folder: string): void => {
    for (const entry of readdirSync(join(root, folder), { withFileTypes: true })) {
      const path = `${folder}${entry.name}${entry.isDirectory() ? '/' : ''}`;
      if (NOT_SOURCE.test(path) || UNCHECKED.some((name) => covers(name, path))) continue;
      if (entry.isDirectory()) visit(path);
      else if (SCRIPT.test(path)) sources.set(path, readFileSync(join(root, path), 'utf8'));
    }
  };
  visit('');
  return sources;
}
