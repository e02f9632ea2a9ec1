import { show, suggest } from '../../core/base/support/errors.ts';
import type { InputSchema } from '../../core/simulation/input/input.ts';
import { type InputSource, requireSource, sourceDevice } from './sources.ts';

/** What can be bound in a game: each button by its name, and each axis as `name-` and `name+`. */
export type ControlName<Input> = {
  [Name in keyof Input & string]: Input[Name] extends boolean ? Name : `${Name}-` | `${Name}+`;
}[keyof Input & string];

/** The sources of each control. */
export type Bindings<Input> = { readonly [Name in ControlName<Input>]?: InputSource | readonly InputSource[] };

export type BindingTable = Readonly<Record<string, readonly InputSource[]>>;

const SAVED_VERSION = 1;

export function emptyTable({ buttons, axes }: Required<InputSchema>): BindingTable {
  const names = [...buttons, ...axes.flatMap((axis) => [`${axis}-`, `${axis}+`])];
  return Object.fromEntries(names.map((name) => [name, []]));
}

function requireControl(table: BindingTable, control: string): void {
  if (Object.hasOwn(table, control)) return;
  const hint = Object.hasOwn(table, `${control}+`)
    ? `; bind the two directions of the axis, "${control}-" and "${control}+"`
    : suggest(control, Object.keys(table));
  throw new Error(`the game has no control ${show(control)}${hint}`);
}

/** A table with these controls' sources replaced. */
export function withBindings(table: BindingTable, bindings: object): BindingTable {
  if (typeof bindings !== 'object' || bindings === null)
    throw new TypeError(`bindings must be an object such as { jump: 'Space' }, not ${show(bindings)}`);
  const next = { ...table };
  for (const [control, sources] of Object.entries(bindings)) {
    requireControl(table, control);
    next[control] = [sources ?? []].flat().map((source) => requireSource(source, control));
  }
  return next;
}

/** A table in which `source` is the control's only one on its device. Whoever had it gets the old one in exchange. */
export function withRebinding(table: BindingTable, control: string, source: InputSource): BindingTable {
  requireControl(table, control);
  const device = sourceDevice(requireSource(source, control));
  const freed = table[control].find((old) => sourceDevice(old) === device && old !== source);
  const next: Record<string, readonly InputSource[]> = {};
  for (const [name, sources] of Object.entries(table)) {
    next[name] = sources.flatMap((old) => (old === source ? (freed ?? []) : old));
  }
  next[control] = [source, ...table[control].filter((old) => sourceDevice(old) !== device)];
  return next;
}

export function saveBindings(bindings: BindingTable): string {
  return JSON.stringify({ version: SAVED_VERSION, bindings });
}

/** Controls that the game has since lost are skipped, and those that it has gained keep their defaults. */
export function loadBindings(defaults: BindingTable, text: string): BindingTable {
  let saved: { version?: unknown; bindings?: unknown } | null = null;
  try {
    saved = JSON.parse(text);
  } catch {
    // Reported below.
  }
  if (typeof saved?.bindings !== 'object' || saved.bindings === null)
    throw new Error('these are not saved bindings; pass the text that save() returned');
  if (saved.version !== SAVED_VERSION)
    throw new Error(`the bindings were saved in version ${show(saved.version)}, but this build reads ${SAVED_VERSION}`);
  const kept = Object.entries(saved.bindings).filter(([control]) => Object.hasOwn(defaults, control));
  return withBindings(defaults, Object.fromEntries(kept));
}
