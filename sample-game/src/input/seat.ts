import type { Controls } from 'tickback/render';
import type { Pad } from '../rules/index.ts';
import { frontDialog } from '../support/front-dialog.ts';
import type { Scope } from '../support/scope.ts';

/** A player at this machine. */
export interface Seat {
  readonly controls: Controls<Pad>;
  read(): Partial<Pad>;
  /** Presses something for one step. The gear and rematch menus are in the simulation, so their buttons use this. */
  tap(input: Partial<Pad>): void;
}

export function takeSeat(scope: Scope, controls: Controls<Pad>): Seat {
  const taps: Partial<Pad>[] = [];
  scope.defer(() => {
    controls.enabled = false;
  });
  return {
    controls,
    read() {
      controls.enabled = !frontDialog();
      return taps.shift() ?? controls.read();
    },
    // A release follows, so that two clicks are two presses.
    tap: (input) => taps.push(input, {}),
  };
}
