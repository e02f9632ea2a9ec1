import { Scope } from '../support/scope.ts';
import { box, make } from './fields.ts';

const escapes: { readonly act?: () => void }[] = [];

/** Sets what Escape does for as long as `scope` lasts. The newest handler wins. */
export function onEscape(scope: Scope, act: (() => void) | undefined): void {
  const entry = { act };
  escapes.push(entry);
  scope.defer(() => escapes.splice(escapes.indexOf(entry), 1));
}

export function goBack(): void {
  escapes.at(-1)?.act?.();
}

export interface DialogContent {
  readonly title: string;
  readonly className?: string;
  /** A string becomes a paragraph. */
  readonly body?: readonly (Node | string)[];
  readonly actions: readonly HTMLElement[];
  escape?(): void;
}

/** Shows a dialog until `scope` closes. The browser keeps the focus inside it, and gives it back afterwards. */
export function showDialog(scope: Scope, content: DialogContent): void {
  const { title, className = '', body = [], actions } = content;
  const paragraphs = body.map((part) => (typeof part === 'string' ? make('p', {}, part) : part));
  const parts = [make('h2', {}, title), box('body', ...paragraphs), box('actions', ...actions)];
  const dialog = make('dialog', { className, ariaLabel: title }, ...parts);
  // A phone's Back gesture fires `cancel`.
  dialog.addEventListener('cancel', (event) => {
    event.preventDefault();
    goBack();
  });
  scope.defer(() => dialog.close());
  scope.show(document.body, dialog).showModal();
  // Choose the focus here, or the browser would give it to a body that scrolls.
  const first = dialog.querySelector<HTMLElement>('[autofocus]');
  (first ?? dialog.querySelector<HTMLElement>('input:not([readonly]), select, button'))?.focus();
  onEscape(scope, content.escape);
}

/** Opens a dialog that Escape closes. `describe` is given the dialog's own scope. */
export function openDialog(parent: Scope, describe: (scope: Scope) => DialogContent): Scope {
  const scope = new Scope(parent);
  showDialog(scope, { escape: scope.close, ...describe(scope) });
  return scope;
}

export function messageOf(problem: unknown): string {
  return problem instanceof Error ? problem.message : `${problem}`;
}

export function showProblem(
  scope: Scope,
  title: string,
  problem: unknown,
  actions: HTMLElement[],
  leave?: () => void,
): void {
  showDialog(scope, { title, className: 'problem', body: [messageOf(problem)], actions, escape: leave });
}
