import type { LiveMatch } from 'tickback';
import type { Assets } from './assets.ts';
import type { PlayerControls } from './input/bindings.ts';
import type { FightState, Pad } from './rules/index.ts';
import type { Display } from './scene/display.ts';
import type { Scope } from './support/scope.ts';

/** A local match, a session, a spectator or a replay. They are all drawn by the same code. */
export type FightMatch = LiveMatch<FightState, Pad>;

/** What lasts from one mode to the next. */
export interface App extends Assets {
  readonly root: HTMLElement;
  readonly display: Display;
  readonly controls: PlayerControls;
  /** The match that was last put on the screen. */
  match?: FightMatch;
  /** The co-op match that was last put on the screen, and its players at this machine. */
  coop?: { readonly match: LiveMatch<unknown, unknown>; readonly seats: readonly unknown[] };
  /** The last match that was played or watched. */
  replay?: Uint8Array;
  /** Ends this mode and opens another, such as `bot` or `room=ABC123`. The title screen is ''. */
  go(route: string): void;
}

/** Opens a screen, which lasts until `scope` closes. `argument` is what follows the = in its route. */
export type Mode = (app: App, scope: Scope, argument: string) => void | Promise<void>;
