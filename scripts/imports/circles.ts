import { describeImport, type Import } from './parse.ts';

/** An import that loads another file of the repository at run time. */
export interface Dependency extends Import {
  readonly target: string;
}

/** An edge between two files or two folders, and an import that causes it. */
interface Edge {
  readonly from: string;
  readonly to: string;
  readonly cause: Dependency;
}

/**
 * The edge between the two parts of the deepest folder that holds both files. A part is a whole subfolder, `a/b/`, or
 * the folder's own files, `a/*`. Every edge joins siblings, so the folders of all depths can share one graph.
 */
function folderEdge(cause: Dependency): Edge[] {
  const [from, to] = [cause.file, cause.target].map((path) => path.split('/').slice(0, -1));
  let depth = 0;
  while (depth < from.length && from[depth] === to[depth]) depth++;
  const part = (folders: string[]): string =>
    depth < folders.length ? `${folders.slice(0, depth + 1).join('/')}/` : [...folders, '*'].join('/');
  return part(from) === part(to) ? [] : [{ from: part(from), to: part(to), cause }];
}

/** A breadth-first search for the shortest way from `start` back to itself. */
function shortestCircle(edgesFrom: ReadonlyMap<string, Edge[]>, start: string): Edge[] | undefined {
  const paths = new Map<string, Edge[]>([[start, []]]);
  for (const [node, path] of paths) {
    for (const edge of edgesFrom.get(node) ?? []) {
      if (edge.to === start) return [...path, edge];
      if (!paths.has(edge.to)) paths.set(edge.to, [...path, edge]);
    }
  }
  return undefined;
}

/** Enough circles to name every node that is on one. */
function circlesIn(edges: readonly Edge[]): Edge[][] {
  const edgesFrom = new Map<string, Edge[]>();
  for (const edge of edges) edgesFrom.set(edge.from, [...(edgesFrom.get(edge.from) ?? []), edge]);
  const circles: Edge[][] = [];
  for (const start of edgesFrom.keys()) {
    if (circles.some((circle) => circle.some(({ from }) => from === start))) continue;
    const circle = shortestCircle(edgesFrom, start);
    if (circle) circles.push(circle);
  }
  return circles;
}

function describeCircle(what: 'files' | 'folders', circle: readonly Edge[]): string {
  return [
    `a circle of ${what}: ${[circle[0].from, ...circle.map(({ to }) => to)].join(' -> ')}`,
    ...circle.map(({ cause }) => describeImport(cause)),
    'Move what they share below both, or use `import type`; `import { type A }` still loads the module.',
  ].join('\n  ');
}

/** Describes the circles between files, and between folders at every depth. */
export function findCircles(dependencies: readonly Dependency[]): string[] {
  const fileEdges = dependencies.map((cause): Edge => ({ from: cause.file, to: cause.target, cause }));
  return [
    ...circlesIn(fileEdges).map((circle) => describeCircle('files', circle)),
    ...circlesIn(dependencies.flatMap(folderEdge)).map((circle) => describeCircle('folders', circle)),
  ];
}
