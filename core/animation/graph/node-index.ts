import { show, suggest } from '../../base/support/errors.ts';
import type { GraphBuilder } from './builder.ts';
import { CrossFader } from './nodes/cross-fader.ts';
import { CustomNode } from './nodes/custom.ts';
import { StateMachine } from './nodes/state-machine.ts';
import type { Node } from './runtime/node.ts';
import type { Parameter } from './runtime/parameters.ts';

function depthOf(node: Node): number {
  return node.parent ? 1 + depthOf(node.parent) : 0;
}

/** Finds a graph's nodes by their paths, or by the end of a path. */
export class NodeIndex {
  /** The outermost state machine, or else the outermost transition node. */
  readonly main: CrossFader | undefined;
  private readonly byName = new Map<string, Node[]>();

  constructor(nodes: readonly Node[]) {
    const faders = nodes.filter((node) => node instanceof CrossFader).sort((a, b) => depthOf(a) - depthOf(b));
    this.main = faders.find((node) => node instanceof StateMachine) ?? faders[0];
    for (const node of nodes) {
      const parts = node.path.split('/');
      for (let i = 1; i < parts.length; i++) this.add(parts.slice(i).join('/'), node);
    }
    // A transition's input may be a tree's node, which has its own path; its name as an input finds it too.
    for (const fader of faders) {
      fader.children.forEach((child, i) => {
        if (child.name !== fader.nameOf(i)) this.add(fader.nameOf(i), child);
      });
    }
    // Later entries win: a whole path beats a state of the main machine, which beats any other node of its name.
    for (const child of this.main?.children ?? []) this.byName.set(child.name, [child]);
    for (const node of [...nodes].reverse()) this.byName.set(node.path, [node]);
  }

  private add(name: string, node: Node): void {
    const found = this.byName.get(name) ?? [];
    if (!found.some(({ path }) => path === node.path)) this.byName.set(name, [...found, node]);
  }

  has(name: string): boolean {
    return this.byName.get(name)?.length === 1;
  }

  /** Whether this names exactly one node, which is a state of a machine or an input of a transition node. */
  hasState(name: string): boolean {
    return this.has(name) && this.find(name).parent instanceof CrossFader;
  }

  find(name: string): Node {
    const found = this.byName.get(name);
    if (!found) throw new Error(`the graph has no node ${show(name)}${suggest(String(name), this.byName.keys())}`);
    if (found.length === 1) return found[0];
    const paths = found.map(({ path }) => show(path)).join(' or ');
    throw new Error(`the graph has several nodes named ${show(name)}; say ${paths}`);
  }

  fader(name: string | undefined): CrossFader | undefined {
    if (name === undefined) return this.main;
    const node = this.find(name);
    if (node instanceof CrossFader) return node;
    throw new Error(`graph node ${show(node.path)} is a ${node.type}; name a state machine or a transition node`);
  }

  /** A node that a state machine or a transition node can switch to. */
  destination(name: string): Node {
    const node = this.find(name);
    for (let above = node.parent; above; above = above.parent) if (above instanceof CrossFader) return node;
    throw new Error(`graph node ${show(node.path)} is in no state machine or transition node, so nothing can go to it`);
  }
}

/** The node that has a read-only parameter of this name, and the parameter. */
export function findReadOnly({ nodes, parameters }: GraphBuilder, name: string): [Node, Parameter] {
  const known = [...parameters.keys()];
  for (const node of nodes) {
    for (const parameter of node instanceof CustomNode
      ? [...node.memory.values()].flatMap((own) => [own, ...own.parts])
      : []) {
      if (parameter.name === name) return [node, parameter];
      known.push(parameter.name);
    }
  }
  throw new Error(`the graph has no parameter ${show(name)}${suggest(String(name), known)}`);
}
