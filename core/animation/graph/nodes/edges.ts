import { ONE } from '../../../base/math/scalar.ts';
import { requireFields } from '../../../base/support/checks.ts';
import { show, suggest } from '../../../base/support/errors.ts';
import type { NodeScope } from '../builder.ts';
import { TRANSITION_FIELDS } from '../definition/fields.ts';
import type { GraphConditionContext, StateMachineNode, StateTransition } from '../definition/nodes.ts';
import { compileFadeCurve, type FadeCurve } from '../runtime/fade-curve.ts';
import type { Operand } from '../runtime/parameters.ts';
import { compileTests, type ParameterRange } from './conditions.ts';

/** A compiled transition from one state. */
export interface Edge {
  readonly from: number;
  readonly to: number;
  readonly ranges: readonly ParameterRange[];
  readonly condition: ((context: GraphConditionContext) => boolean) | undefined;
  readonly action: string | undefined;
  readonly window: readonly number[] | undefined;
  readonly switch: 'immediate' | 'sync' | 'atEnd';
  readonly auto: boolean;
  readonly priority: number;
  /** What it adds to the length of a route. */
  readonly cost: number;
  readonly fade: Operand;
  readonly inertial: boolean;
  /** An index into the machine's curves. */
  readonly curve: number;
  readonly interrupt: boolean;
  readonly reset: boolean;
  readonly breakLoop: boolean;
}

export function stateIndex(scope: NodeScope, names: readonly string[], name: string, purpose: string): number {
  const index = names.indexOf(name);
  if (index < 0) scope.fail(`has no state ${show(name)} for ${purpose}${suggest(String(name), names)}`);
  return index;
}

/** The edges that are not disabled, in order of precedence. Their curves are added to `curves`. */
export function compileEdges(
  scope: NodeScope,
  { states, transitions = [], inertial }: StateMachineNode,
  curves: FadeCurve[],
): Edge[] {
  const names = Object.keys(states);
  const positions = Object.values(states).map((state) => (typeof state === 'string' ? undefined : state.position));
  const edges = transitions.flatMap((transition) => {
    requireFields(`a transition of ${scope.label}`, transition, TRANSITION_FIELDS);
    const label = `transition to ${show(transition.to)}`;
    const to = stateIndex(scope, names, transition.to, 'a transition');
    const sources = transition.from === '*' ? names.filter((name) => name !== transition.to) : [transition.from].flat();
    const starts = sources.map((name) => stateIndex(scope, names, name, `its ${label}`));
    const rules = compileRules(scope, label, { ...transition, inertial: transition.inertial ?? inertial }, curves);
    if (transition.advance === 'disabled') return [];
    // The spread comes last: V8 gives each object that starts with one a shape of its own, which is slow to read.
    return starts.map((from) => ({
      from,
      to,
      cost: (rules.priority / ONE) * distance(positions[from], positions[to]),
      ...rules,
    }));
  });
  // The sort is stable, so reversing first gives a tie to the last declared.
  return edges.reverse().sort((a, b) => a.priority - b.priority);
}

function compileRules(
  scope: NodeScope,
  label: string,
  transition: StateTransition,
  curves: FadeCurve[],
): Omit<Edge, 'from' | 'to' | 'cost'> {
  const { when, action, window, curve } = transition;
  const mode = scope.oneOf('switch', transition.switch ?? 'immediate', ['immediate', 'sync', 'atEnd']);
  const byDefault = when || action !== undefined || window || mode === 'atEnd' ? 'auto' : 'travel';
  if (when !== undefined && typeof when !== 'function' && typeof when !== 'object') {
    scope.fail(`has ${show(when)} as the condition of its ${label}; use { parameter: value } or a function`);
  }
  return {
    ranges: typeof when === 'object' ? compileTests(scope, label, when) : [],
    condition: typeof when === 'function' ? when : undefined,
    action,
    window: window && [0, 1].map((end) => scope.number(`window of the ${label}`, window[end], end ? window[0] : 0)),
    switch: mode,
    auto: scope.oneOf('advance', transition.advance ?? byDefault, ['auto', 'travel', 'disabled']) === 'auto',
    priority: scope.number(`priority of the ${label}`, transition.priority ?? 1, 0),
    fade: scope.duration(`fade of the ${label}`, transition.fade),
    inertial: scope.inertial(`inertial flag of the ${label}`, transition.inertial, curve),
    curve: curve === undefined ? 0 : curves.push(compileFadeCurve(scope, curve)) - 1,
    interrupt: transition.interrupt === true,
    reset: transition.reset !== false,
    breakLoop: transition.breakLoop !== false,
  };
}

function distance(a: readonly number[] | undefined, b: readonly number[] | undefined): number {
  if (!a || !b) return 1;
  const [x, y] = [a[0] - b[0], a[1] - b[1]];
  return Math.sqrt(x * x + y * y);
}

/** For each state, the first edge of its route to `goal`: a direct edge if there is one, or else the cheapest way. */
export function routesTo(goal: number, edges: readonly Edge[], stateCount: number): (Edge | undefined)[] {
  const costs = Array.from({ length: stateCount }, (_, state) => (state === goal ? 0 : Infinity));
  const routes: (Edge | undefined)[] = costs.map(() => undefined);
  for (const edge of edges) {
    if (edge.to !== goal || routes[edge.from]) continue;
    routes[edge.from] = edge;
    if (edge.from !== goal) costs[edge.from] = edge.cost;
  }
  for (let improved = true; improved; ) {
    improved = false;
    for (const edge of edges) {
      const cost = costs[edge.to] + edge.cost;
      if (routes[edge.from]?.to === goal || !(cost < costs[edge.from])) continue;
      costs[edge.from] = cost;
      routes[edge.from] = edge;
      improved = true;
    }
  }
  return routes;
}
