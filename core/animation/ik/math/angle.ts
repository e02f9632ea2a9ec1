import { seriesCos, seriesSin } from '../../../base/math/series.ts';

/** An angle as its cosine and sine, so that no solver needs trigonometry. */
export class Angle {
  cos = 1;
  sin = 0;

  set(radians: number): this {
    this.cos = seriesCos(radians);
    this.sin = seriesSin(radians);
    return this;
  }

  /** Clamps `cos`, which the caller has just set, and computes `sin` for an angle from 0 to π. */
  updateSin(): this {
    this.cos = this.cos < 1 ? Math.max(-1, this.cos) : 1;
    this.sin = Math.sqrt(1 - this.cos * this.cos);
    return this;
  }
}

export function angleOf(radians: number): Angle {
  return new Angle().set(radians);
}
