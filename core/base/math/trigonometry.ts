import { type Fx, nearest } from './scalar.ts';
import { seriesAtan2, seriesCos, seriesSin } from './series.ts';

/** Half a turn, in radians. */
export const PI = 205887 as Fx;
/** A quarter turn, in radians. */
export const HALF_PI = 102944 as Fx;
/** A whole turn, in radians. */
export const TAU = 411775 as Fx;

/** An ordinary number of degrees, as fixed-point radians. */
export function fromDegrees(degrees: number): Fx {
  return nearest(((degrees * Math.PI) / 180) * 65536, 'fx.fromDegrees');
}

/** The same direction, from -`PI` to `PI`. */
export function wrapAngle(angle: Fx): Fx {
  const rest = angle % TAU;
  return ((rest > PI ? rest - TAU : rest < -PI ? rest + TAU : rest) | 0) as Fx;
}

/** The sine of an angle in radians. */
export function sin(angle: Fx): Fx {
  return nearest(seriesSin(angle / 65536) * 65536, 'fx.sin');
}

/** The cosine of an angle in radians. */
export function cos(angle: Fx): Fx {
  return nearest(seriesCos(angle / 65536) * 65536, 'fx.cos');
}

/** The tangent of an angle in radians. It saturates near a quarter turn. */
export function tan(angle: Fx): Fx {
  return nearest((seriesSin(angle / 65536) / seriesCos(angle / 65536)) * 65536, 'fx.tan');
}

/** The angle of the point (x, y), from -`PI` to `PI`. 0 at the origin. */
export function atan2(y: Fx, x: Fx): Fx {
  return nearest(seriesAtan2(y, x) * 65536, 'fx.atan2');
}

/** The angle with this tangent. */
export function atan(a: Fx): Fx {
  return atan2(a, 65536 as Fx);
}

/** sqrt(1 - a²): the cosine for a sine, or the sine for a cosine. It is left unrounded, for `atan2`. */
function otherLeg(a: Fx): Fx {
  return Math.sqrt(Math.max(0, 65536 * 65536 - a * a)) as Fx;
}

/** The angle with this sine. An argument beyond ±1 counts as ±1. */
export function asin(a: Fx): Fx {
  return atan2(a, otherLeg(a));
}

/** The angle with this cosine, from 0 to `PI`. An argument beyond ±1 counts as ±1. */
export function acos(a: Fx): Fx {
  return atan2(otherLeg(a), a);
}
