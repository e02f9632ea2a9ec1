import { type Fx, toNumber } from '../../core/base/math/scalar.ts';
import { type DrawnMatch, MatchWatcher } from './moment.ts';
import { checkSmoothing, Smoother, type SmoothingOptions } from './smoother.ts';

/** Numbers of a match, ready to draw. */
export interface SmoothedValues {
  /** Call it once for each drawing, with the seconds since the last. Returns the values as ordinary numbers. */
  update(seconds: number): number[];
  /** Stops listening to the match. */
  dispose(): void;
}

/** Interpolates fixed-point numbers of the state and hides their rollbacks: for 2D games, cameras and health bars. */
export function smoothValues<State>(
  match: DrawnMatch<State>,
  read: (state: State) => readonly Fx[],
  options: SmoothingOptions<State> = {},
): SmoothedValues {
  checkSmoothing(options);
  const watcher = new MatchWatcher(match);
  let smoother: Smoother<State> | undefined;
  const sample = (state: State, out: Float64Array): number | undefined => {
    const values = read(state);
    if (values.length !== out.length) return undefined;
    out.set(values.map(toNumber));
    return 0;
  };
  return {
    update(seconds) {
      const moment = watcher.next(seconds);
      if (!smoother?.update(moment)) {
        smoother = new Smoother({ transforms: 0, values: read(moment.current).length, sample }, options);
        smoother.update(moment);
      }
      return [...smoother.shown];
    },
    dispose: () => watcher.dispose(),
  };
}
