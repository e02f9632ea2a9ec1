import { MathUtils, type Vector3 } from 'three';
import { HAIR, INK, SKIN, TEAM } from './palette.ts';
import type { Section, Shape, Surface } from './shapes.ts';
import { band, blob, bothSides, chain, loft, profile, sheet, skinned, tube } from './shapes.ts';
import { restPosition } from './skeleton.ts';

const SECTIONS: Section[] = [
  [1.515, 0, 0, 0.06],
  [1.522, 0.05, 0.05, 0.06],
  [1.55, 0.092, 0.095, 0.036],
  [1.59, 0.116, 0.124, 0.018],
  [1.64, 0.126, 0.136, 0.01],
  [1.69, 0.13, 0.14, 0.006],
  [1.74, 0.126, 0.136, 0.002],
  [1.78, 0.102, 0.112],
  [1.808, 0.055, 0.062],
  [1.818, 0, 0],
];
export const HEAD = profile(SECTIONS);

function hairCap(): Surface {
  return sheet(7, 16, (row, angle) => {
    const fromFront = Math.min(angle, 360 - angle);
    const hairline = MathUtils.lerp(1.74, 1.575, MathUtils.smoothstep(fromFront, 55, 140));
    const point = HEAD(MathUtils.lerp(hairline, 1.818, Math.sin((row * Math.PI) / 2)), angle, row % 1 ? 0.011 : 0);
    return point.setY(point.y + row * 0.012);
  });
}

function ponytail(): Shape[] {
  const joints = ['1', '2', '3', 'end'].map((joint) => restPosition(`ponytail.${joint}`));
  const weights = chain('y', 'ponytail.3', [1.47, 0.06, 'ponytail.2'], [1.62, 0.05, 'ponytail.1']);
  return [
    { surface: tube([[0, 1.71, -0.16], ...joints], [0.025, 0.06, 0.062, 0.04, 0.003], 10, 8), paint: HAIR, weights },
  ];
}

/** The skull, hair and headband. */
export function head(): Shape[] {
  return [
    ...skinned(chain('y', 'head'), [
      { surface: loft(SECTIONS, 16), paint: SKIN },
      { surface: hairCap(), paint: HAIR },
      { surface: band(HEAD, 1.708, 1.752, 0.018), paint: TEAM },
      { surface: blob([0, 1.715, -0.16], [0.042, 0.042, 0.034], 8), paint: TEAM },
      { surface: tube([HEAD(1.67, 0, -0.008), HEAD(1.615, 0, 0.008)], [0.01, 0.021], 2), paint: SKIN },
      ...bothSides([{ surface: blob([0.13, 1.645, 0], [0.016, 0.034, 0.024], 8), paint: SKIN }]),
    ]),
    ...ponytail(),
  ];
}

/** A low dome that lies on the face; the width is in degrees around the head, and `slant` lifts its outer end. */
function patch(y: number, angle: number, width: number, height: number, lift: number, slant = 0): Surface {
  return sheet(2, 10, (row, around) => {
    const reach = 1 - row;
    const across = reach * Math.cos(MathUtils.degToRad(around));
    const up = reach * Math.sin(MathUtils.degToRad(around));
    return HEAD(y + up * height + across * slant, angle + across * width, lift + 0.003 * (1 - reach * reach));
  });
}

/** Eyes, brows and mouth, from a glare (0) to a wince (1). Both ends have the same vertices, for a morph target. */
export function face(wince: number): Shape[] {
  const mix = (calm: number, hurt: number): number => MathUtils.lerp(calm, hurt, wince);
  const brow: Vector3[] = [
    HEAD(mix(1.676, 1.69), 8, 0.003),
    HEAD(mix(1.69, 1.687), 27, 0.005),
    HEAD(mix(1.698, 1.674), 48, 0.002),
  ];
  return [
    ...bothSides([
      { surface: patch(1.656, 27, mix(15, 8), mix(0.019, 0.002), 0.001, 0.005), paint: 0xffffff },
      { surface: patch(1.657, mix(24, 27), mix(6.5, 16), mix(0.016, 0.006), 0.004, mix(0, 0.005)), paint: INK },
      { surface: tube(brow, [0.009, 0.012, 0.006], 4, 5), paint: HAIR },
    ]),
    { surface: patch(1.572, 0, mix(17, 23), mix(0.005, 0.019), 0.002), paint: 0x5a2420 },
    { surface: patch(mix(1.572, 1.579), 0, mix(5, 17), mix(0.001, 0.007), mix(-0.004, 0.005)), paint: 0xffffff },
  ];
}
