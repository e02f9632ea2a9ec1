import { seriesCos, seriesSin } from '../../../base/math/series.ts';

/** An angle as its cosine and sine, so that no solver needs trigonometry. */
export class Angle {
  cos = 1;
  sin = 0;

  /** Finds the sine of an angle from 0 to π whose `cos` was just set, perhaps out of range. */
  complete(): this {
    this.cos = this.cos < 1 ? Math.max(-1, this.cos) : 1;
    this.sin = Math.sqrt(1 - this.cos * this.cos);
    return this;
  }
}

export function angleOf(radians: number): Angle {
  const angle = new Angle();
  angle.cos = seriesCos(radians);
  angle.sin = seriesSin(radians);
  return angle;
}
