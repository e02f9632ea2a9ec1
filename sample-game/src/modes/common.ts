import type { App } from '../app.ts';
import { frontDialog } from '../support/front-dialog.ts';
import type { Scope } from '../support/scope.ts';
import { goBack, showProblem } from '../ui/dialog.ts';
import { button } from '../ui/fields.ts';

export function menuButton(app: App, label = 'Main menu'): HTMLElement {
  return button(label, () => app.go(''));
}

export function showCrash(app: App, scope: Scope, error: unknown, ...actions: HTMLElement[]): void {
  console.error(error);
  showProblem(scope, 'The game has stopped', error, [...actions, menuButton(app)], () => app.go(''));
}

export function randomSeed(): string {
  return Math.random().toString(36).slice(2);
}

export function pauseWhile(scope: Scope, match: { paused: boolean }): void {
  match.paused = true;
  scope.defer(() => {
    match.paused = false;
  });
}

/** Opens the menu of a local match when its player can no longer see it. */
export function pauseWhenAway(app: App, scope: Scope): void {
  const pause = (): void => {
    if (!frontDialog()) goBack();
  };
  const { signal } = scope;
  document.addEventListener('visibilitychange', () => document.hidden && pause(), { signal });
  // Listen in the capture phase, so that the pause menu opens under the notice of the loss and outlasts it.
  app.display.canvas.addEventListener('webglcontextlost', pause, { signal, capture: true });
}
