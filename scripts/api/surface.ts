// What a built package offers at run time, as lines that each name one use. A later build must have every line.
import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { readManifest } from './manifest.ts';

function exportsOf(path: string, module: object): string[] {
  return Object.entries(module).flatMap(([name, value]) =>
    value?.[Symbol.toStringTag] === 'Module' ? exportsOf(`${path}.${name}`, value) : `${typeof value} ${path}.${name}`,
  );
}

/** The ways to fill placeholders such as `<file> [more...]`. Two values stand for any number. */
function fillings(placeholders: string): string[] {
  const words = placeholders.match(/<.*?>|\[.*?\]/g) ?? [];
  const least = words.filter((word) => word.startsWith('<')).length;
  const most = words.length + (placeholders.includes('...') ? 1 : 0);
  return Array.from({ length: most - least + 1 }, (_, extra) => ' VALUE'.repeat(least + extra));
}

/** The entries under a heading of a help page, each with its wrapped lines joined. */
function entriesOf(help: string, heading: string): string[] {
  const [, section = ''] = help.match(new RegExp(`^${heading}:\\n((?: .*\\n?)*)`, 'm')) ?? [];
  return section.replace(/\n {3,}/g, ' ').match(/\S.*/g) ?? [];
}

/** The uses of a command and of those under it. `helpOf` gives what `--help` prints after these words. */
export function commandUses(helpOf: (words: string[]) => string, words: string[] = []): string[] {
  const help = helpOf(words);
  const command = ['tickback', ...words].join(' ');
  const usage = help.split('\n')[0].replace(/\[(options|command)\]/g, '');
  const flags = entriesOf(help, 'Options').flatMap((entry) => {
    const [syntax] = entry.split(/ {2}/);
    const names = syntax.match(/(?<=^| )-[\w-]+/g) ?? [];
    const variables = [...entry.matchAll(/\benv: (\w+)/g)].map(([, name]) => `${name}=VALUE ${command}`);
    return [...names.flatMap((name) => fillings(syntax).map((values) => `${command} ${name}${values}`)), ...variables];
  });
  const below = entriesOf(help, 'Commands')
    .map((entry) => entry.split(/[ |]/)[0])
    .filter((name) => name !== 'help');
  return [
    ...fillings(usage).map((values) => command + values),
    ...flags,
    ...below.flatMap((name) => commandUses(helpOf, [...words, name])),
  ];
}

export async function readSurface(root: string): Promise<string[]> {
  const { entries, bin } = readManifest(root);
  const lines: string[] = [];
  for (const { name, code } of entries)
    lines.push(...exportsOf(name, await import(pathToFileURL(join(root, code)).href)));
  const helpOf = (words: string[]): string =>
    execFileSync(process.execPath, [join(root, bin.tickback), ...words, '--help'], { encoding: 'utf8' });
  return [...lines, ...commandUses(helpOf)];
}
