import type { App } from '../app.ts';
import type { Scope } from '../support/scope.ts';
import { showProblem } from '../ui/dialog.ts';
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
