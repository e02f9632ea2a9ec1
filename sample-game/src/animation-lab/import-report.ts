import type { Humanoid, ImportReport } from 'tickback/gltf';
import { make } from '../ui/fields.ts';

function folded(title: string, lines: readonly string[]): HTMLElement {
  return make('details', {}, make('summary', {}, title), ...lines.map((line) => make('div', {}, line)));
}

function boneMap(file: string, { bones, missing }: Humanoid): HTMLElement {
  const lines = Object.entries(bones).map(([bone, node]) => `${bone}: ${node}`);
  return folded(`The bones of ${file}`, missing.length > 0 ? [...lines, `Missing: ${missing.join(', ')}`] : lines);
}

/** The humanoid bones that an import found, and what it skipped or approximated. */
export function showReport({ humanoid, added, notes }: ImportReport): HTMLElement[] {
  return [
    ...(humanoid ? [boneMap('the model', humanoid)] : []),
    ...added.flatMap(({ file, humanoid }) => (humanoid ? [boneMap(file, humanoid)] : [])),
    ...(notes.length > 0 ? [folded('Skipped or approximated', notes)] : []),
  ];
}
