import { Immer } from 'immer';
import { hashValue } from '../../core/base/state/hash.ts';

type Fields = Record<string, unknown>;
type Recipe = (draft: Fields) => void;

const { produce } = new Immer({ autoFreeze: false });

function isSameSort(a: unknown, b: unknown): boolean {
  return typeof a === 'object' && typeof b === 'object' && !!a && !!b && Array.isArray(a) === Array.isArray(b);
}

function assign(key: string | number, value: unknown): Recipe {
  return (draft) => {
    draft[key] = value;
  };
}

/** Writes only the values that differ, and reads each object on the way to them once. Undefined if none differs. */
function changesBetween(before: Fields, after: Fields): Recipe | undefined {
  const keys = Array.isArray(after) ? [...after.keys(), 'length'] : Object.keys(after);
  const changes = keys.flatMap((key): Recipe | [] => {
    const value = after[key];
    if (value === before[key]) return [];
    if (!isSameSort(before[key], value)) return assign(key, value);
    const within = changesBetween(before[key] as Fields, value as Fields);
    return within ? (draft) => within(draft[key] as Fields) : [];
  });
  if (changes.length === 0) return undefined;
  return (draft) => {
    for (const change of changes) change(draft);
  };
}

function rollback(start: object, recipes: readonly Recipe[], step: () => void) {
  return () => {
    let present = start as Fields;
    for (const recipe of recipes) {
      step();
      present = produce(present, recipe);
    }
    return present;
  };
}

/** A rollback in which each `step` comes with the least that a `produce` can do, which is to change one number. */
export function withLeastProduce(state: object, steps: number, step: () => void) {
  const count: Recipe = (draft) => void (draft.frame as number)++;
  return rollback({ ...state, frame: 0 }, new Array(steps).fill(count), step);
}

/** A rollback in which each `step` comes with a `produce` that turns one of `states` into the next through its draft. */
export function withSameChanges(states: readonly object[], step: () => void) {
  const recipes = states.slice(1).map((state, i) => changesBetween(states[i] as Fields, state as Fields) ?? (() => {}));
  const run = rollback(states[0], recipes, step);
  if (hashValue(run()) !== hashValue(states.at(-1))) throw new Error("immer's side does not end in the match's state");
  return run;
}
