import { watchOverflow } from '../core/base/math/scalar.ts';
import { clone } from '../core/base/state/plain.ts';
import { INSPECT, type Inspected } from '../core/simulation/game/advance.ts';
import type { Game, StepContext } from '../core/simulation/game/game.ts';
import { definitionsOf } from '../core/simulation/game/game.ts';
import { DefinitionWatch } from './definition-watch.ts';
import { DeterminismError, requireSame } from './error.ts';
import { deepFreeze, findFault } from './state-check.ts';
import { createTraps } from './traps.ts';

/** What the guard looks at beyond its defaults. */
export interface GuardOptions {
  /** Tables that the rules read and must never change, by name. The game's own `definitions` are always watched. */
  readonly definitions?: Readonly<Record<string, object>>;
  /** Lets results saturate unreported, for a game that relies on it. */
  readonly allowOverflow?: boolean;
}

function describeOverflow(operation: string, result: number): string {
  const what = Number.isFinite(result)
    ? `gave ${result}, and the range is -32768 to 32768`
    : 'divided by zero or was given no number';
  return `fixed-point overflow: ${operation} ${what}`;
}

function describeThrow(cause: unknown): string {
  // Engines word the error for writing to a frozen object in these ways.
  const frozen = cause instanceof TypeError && /read.?only|not extensible/.test(cause.message);
  const hint = frozen ? '. The object is a definition or part of an earlier state: copy it before you change it.' : '';
  return `the game threw ${cause}${hint}`;
}

/** A guarded game, and a function that checks all its definitions at once. A step checks only some of them. */
export function createGuard<State, Input>(
  game: Game<State, Input>,
  { definitions, allowOverflow }: GuardOptions,
): { guarded: Game<State, Input>; checkDefinitions(): void } {
  const watch = new DefinitionWatch({ ...definitions, definitions: definitionsOf(game) });
  let frame: number | null = null;
  let newestFrame = -1;
  let depth = 0;
  let firstFault: DeterminismError | undefined;
  const reportFault = (problem: string): never => {
    firstFault ??= new DeterminismError(frame, problem);
    throw firstFault;
  };
  const withTraps = createTraps(reportFault);

  function watched<T>(at: number | null, work: () => T): T {
    // A hook may step another simulation of this same game.
    const [outerFrame, outerFault] = [frame, firstFault];
    frame = at;
    firstFault = undefined;
    depth++;
    const outerWatcher = watchOverflow(
      allowOverflow ? undefined : (operation, result) => reportFault(describeOverflow(operation, result)),
    );
    try {
      const result = withTraps(work);
      // The game may have caught the error that `reportFault` threw.
      if (firstFault) throw firstFault;
      return result;
    } catch (cause) {
      if (cause instanceof DeterminismError) throw cause;
      throw new DeterminismError(at, describeThrow(cause), [], { cause });
    } finally {
      watchOverflow(outerWatcher);
      if (--depth > 0) [frame, firstFault] = [outerFrame, outerFault];
    }
  }

  function checkDefinitions(budget?: number): void {
    const change = watch.findChange(budget);
    if (change)
      requireSame(
        frame,
        [change],
        'by this frame',
        'A definition was mutated, and a rollback will not undo that: keep what changes in the state.',
      );
  }

  function inspect(state: unknown, at: number | null): void {
    const fault = findFault('state', state);
    if (fault) throw new DeterminismError(at, fault);
    deepFreeze(state);
    // Definitions are checked once for each new frame of the outermost simulation.
    if (depth > 0 || (at !== null && at <= newestFrame)) return;
    newestFrame = at ?? -1;
    checkDefinitions();
  }

  const checkingEvents = (context: StepContext): StepContext => ({
    ...context,
    emit(type, data) {
      const fault = findFault(
        `the data of event "${typeof type === 'string' ? type : type.name}"`,
        clone(data ?? null),
      );
      if (fault) reportFault(fault);
      context.emit(type, data);
    },
  });

  const guarded: Game<State, Input> & Inspected = {
    ...game,
    init(context) {
      const state = watched(null, () => game.init(context));
      inspect(state, null);
      return state;
    },
    step: (state, inputs, context) => watched(context.frame, () => game.step(state, inputs, checkingEvents(context))),
    [INSPECT]: inspect,
  };
  return { guarded: Object.freeze(guarded), checkDefinitions: () => checkDefinitions(Infinity) };
}

/**
 * The same game, with the same results, but one that throws a `DeterminismError` where it breaks a rule of determinism.
 * For development: it is many times slower.
 */
export function guardGame<State, Input, Settings = unknown, Command = unknown>(
  game: Game<State, Input, Settings, Command>,
  options: GuardOptions = {},
): Game<State, Input, Settings, Command> {
  return createGuard<State, Input>(game, options).guarded as Game<State, Input, Settings, Command>;
}
