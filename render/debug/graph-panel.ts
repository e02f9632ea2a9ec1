import type { Graph, GraphNodeReport, GraphParameterInfo } from '../../core/animation/graph/graph-types.ts';
import { type Fx, toNumber } from '../../core/base/math/scalar.ts';
import { element } from '../dom/element.ts';
import { type PanelOptions, row, showPanel } from './panel.ts';

/** A graph and one of its states. */
export interface ShownGraph {
  readonly graph: Pick<Graph, 'describe' | 'parameters'>;
  readonly state: readonly number[];
}

/** This is often enough to show a cross-fade of three frames. */
const REDRAW_MS = 40;

function nodeRows(node: GraphNodeReport, depth: number): HTMLElement[] {
  const { name, type, caption, position, length, children } = node;
  const percent = Math.round(toNumber(node.weight) * 100);
  const label = [...new Set([name, children.length > 0 ? type : '', caption])].filter(Boolean).join(' · ') || type;
  const playhead = length > 0 ? `${toNumber(position).toFixed(0)}/${toNumber(length).toFixed(0)} ` : '';
  const style = {
    marginLeft: `${depth * 8}px`,
    marginTop: '1px',
    opacity: percent > 0 ? '1' : '0.55',
    background: `linear-gradient(to right, #2f6f9f ${percent}%, transparent ${percent}%)`,
  };
  return [row(label, `${playhead}${percent}%`, style), ...children.flatMap((child) => nodeRows(child, depth + 1))];
}

function parameterText({ kind, choices }: GraphParameterInfo, value: number): string {
  if (kind === 'number') return toNumber(value as Fx).toFixed(2);
  if (kind === 'choice') return choices[value];
  return String(kind === 'integer' ? value : value !== 0);
}

/** Shows a graph's parameters, and its active nodes with their weights. Returns the function that removes the panel. */
export function showGraphPanel(read: () => ShownGraph | undefined, options: PanelOptions = {}): () => void {
  const content = element('div', {});
  const redraw = (): void => {
    const { graph, state = [] } = read() ?? {};
    content.replaceChildren(
      // Parameters first, since the list of nodes keeps changing its length.
      ...(graph?.parameters.map((info) => row(info.name, parameterText(info, state[info.slot]))) ?? []),
      ...(graph ? nodeRows(graph.describe(state), 0) : []),
    );
  };
  return showPanel({ title: 'Animation graph', ...options }, 'left', REDRAW_MS, content, redraw);
}
