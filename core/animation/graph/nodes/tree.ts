import type { NodeScope, TreeScope } from '../builder.ts';
import type { BlendTreeNode } from '../definition/nodes.ts';
import { Node } from '../runtime/node.ts';
import type { Traversal } from '../runtime/traversal.ts';

export class BlendTree extends Node {
  constructor(scope: NodeScope, { nodes = {}, output }: BlendTreeNode) {
    super(scope, 'blendTree');
    const tree: TreeScope = { scope, nodes, used: new Set() };
    this.addChild(scope.input('output', output, tree));
    // Nodes that don't reach the output are checked like the others, and then dropped.
    const kept = scope.builder.nodes.length;
    for (const name of Object.keys(nodes)) if (!tree.used.has(name)) scope.treeNode(tree, name);
    scope.builder.nodes.length = kept;
  }

  process(traversal: Traversal, at: number, delta: number, weight: number, motion: number): void {
    traversal.visit(this.children[0], at, delta, weight, motion);
  }
}
