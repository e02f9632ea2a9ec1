import type { Scope, TreeScope } from '../builder.ts';
import type { BlendTreeNode } from '../definition/nodes.ts';
import { Node } from '../runtime/node.ts';
import type { Run } from '../runtime/traversal.ts';

export class BlendTree extends Node {
  constructor(scope: Scope, { nodes = {}, output }: BlendTreeNode) {
    super(scope, 'blendTree');
    const tree: TreeScope = { scope, nodes, used: new Set() };
    this.adopt(scope.input('output', output, tree));
    // Nodes that don't reach the output are checked like the others, and then dropped.
    const kept = scope.build.nodes.length;
    for (const name of Object.keys(nodes)) if (!tree.used.has(name)) scope.treeNode(tree, name);
    scope.build.nodes.length = kept;
  }

  process(run: Run, at: number, delta: number, weight: number, motion: number): void {
    run.visit(this.children[0], at, delta, weight, motion);
  }
}
