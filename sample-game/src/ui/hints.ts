import { type Controls, showTouchControls } from 'tickback/render';
import { CONTROL_LABELS, type Control, firstKey } from '../input/bindings.ts';
import type { Pad } from '../rules/index.ts';
import type { Scope } from '../support/scope.ts';
import { box, make } from './fields.ts';

const BUTTONS = ['light', 'heavy', 'kick', 'block', 'dodge', 'jump', 'crouch'] as const;

/** A strip of a player's keys, which follows their bindings. */
export function keyHints(scope: Scope, controls: Controls<Pad>): HTMLElement {
  const strip = box('keys');
  const hint = (label: string, ...shown: Control[]): HTMLElement =>
    make('span', {}, ...shown.map((control) => make('kbd', {}, firstKey(controls, control))), label);
  const refresh = (): void =>
    strip.replaceChildren(
      hint('Move', 'depth+', 'x-', 'depth-', 'x+'),
      ...BUTTONS.map((control) => hint(CONTROL_LABELS[control], control)),
      hint('Fireball', 'depth-', 'x+', 'light'),
    );
  refresh();
  scope.defer(controls.onRebind(refresh));
  return strip;
}

export function showTouch(scope: Scope, controls: Controls<Pad>, parent: HTMLElement): void {
  scope.defer(showTouchControls(controls, { parent, labels: CONTROL_LABELS }));
}
