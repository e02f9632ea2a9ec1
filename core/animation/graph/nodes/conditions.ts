import { type Fx, MAX, MIN } from '../../../base/math/scalar.ts';
import { show } from '../../../base/support/errors.ts';
import type { NodeScope } from '../builder.ts';
import type { GraphConditionContext } from '../definition/nodes.ts';
import type { Comparison, GraphParameters, ParameterTests } from '../definition/parameters.ts';
import { encodeDefined, type Parameter, readParameter } from '../runtime/parameters.ts';
import { NO_ACTIONS } from '../runtime/traversal.ts';

/** The values of a parameter that pass a test, both ends included. */
export interface ParameterRange {
  readonly slot: number;
  readonly low: number;
  readonly high: number;
  readonly trigger: boolean;
}

export function compileTests(
  scope: NodeScope,
  field: string,
  tests: ParameterTests<GraphParameters>,
): ParameterRange[] {
  return Object.entries(tests).flatMap(([name, test]) => {
    const parameter = scope.parameter(field, name);
    if (test === undefined) return [];
    if (parameter.kind === 'vector')
      scope.fail(`tests the vector ${show(name)} in its ${field}; use a function as the condition`);
    const trigger = parameter.kind === 'trigger' && test === true;
    const bounds = typeof test === 'object' && test !== null ? test : { atLeast: test, atMost: test };
    if (bounds === test && parameter.kind !== 'number' && parameter.kind !== 'integer') {
      scope.fail(`compares ${show(name)} in its ${field}, but that is a ${parameter.kind}; give a value`);
    }
    return Object.entries(bounds).map(([key, value]) => {
      const comparison = scope.oneOf<keyof Comparison>('comparison', key, ['above', 'below', 'atLeast', 'atMost']);
      const bound = encodeDefined(parameter, value);
      const low = comparison === 'above' ? bound + 1 : comparison === 'atLeast' ? bound : MIN;
      const high = comparison === 'below' ? bound - 1 : comparison === 'atMost' ? bound : MAX;
      return { slot: parameter.slot, low, high, trigger };
    });
  });
}

/** The argument of a condition function. A machine reuses one for all its conditions. */
export class ConditionContext implements GraphConditionContext {
  readonly parameters: GraphConditionContext['parameters'] = {};
  readonly actions: GraphConditionContext['actions'];
  position = 0 as Fx;
  state: readonly number[] = [];
  queue = NO_ACTIONS;
  /**
   * False while conditions are only tested. The winning transition's is called again with this true, to consume
   * actions.
   */
  consuming = false;
  /** Triggers that an earlier transition of this step has used. */
  spent: readonly number[] = [];
  /** Collects the slots of the triggers that the condition reads as set. */
  seen: number[] | undefined = undefined;

  constructor(parameters: Iterable<Parameter>) {
    this.actions = { check: (name, consume) => this.queue.check(name, this.consuming && consume) };
    for (const parameter of parameters) {
      Object.defineProperty(this.parameters, parameter.name, { enumerable: true, get: () => this.read(parameter) });
    }
  }

  private read(parameter: Parameter): unknown {
    const { slot } = parameter;
    if (parameter.kind !== 'trigger') return readParameter(parameter, this.state);
    if (this.state[slot] === 0 || this.spent.includes(slot)) return false;
    this.seen?.push(slot);
    return true;
  }
}
