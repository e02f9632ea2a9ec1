import { MathUtils, Vector3 } from 'three';
import { INK, LINEN, SKIN, TEAM, TEAM_DARK } from './palette.ts';
import type { Section, Shape, Surface, Weights } from './shapes.ts';
import { band, blob, bothSides, chain, loft, moved, profile, skinned, tube } from './shapes.ts';

const TORSO_SECTIONS: Section[] = [
  [1.0, 0.16, 0.115],
  [1.08, 0.152, 0.11],
  [1.14, 0.162, 0.114, 0.002],
  [1.2, 0.185, 0.122, 0.004],
  [1.26, 0.212, 0.142, 0.012],
  [1.32, 0.232, 0.155, 0.016],
  [1.38, 0.24, 0.148, 0.01],
  [1.43, 0.225, 0.126, 0],
  [1.47, 0.175, 0.1, -0.008],
  [1.5, 0.115, 0.082, -0.01],
  [1.53, 0.076, 0.072, -0.006],
  [1.6, 0.068, 0.068, 0],
];
export const TORSO = profile(TORSO_SECTIONS);
export const TORSO_WEIGHTS = chain('y', 'hips', [1.09, 0.07, 'spine'], [1.22, 0.09, 'chest'], [1.55, 0.04, 'head']);

/** Modelled upright, by distance from the spine; `alongArm` lays it down. */
export const ARM_SECTIONS: Section[] = [
  [0.145, 0, 0],
  [0.16, 0.055, 0.055],
  [0.2, 0.09, 0.092],
  [0.26, 0.1, 0.102],
  [0.32, 0.088, 0.09],
  [0.36, 0.075, 0.08],
  [0.42, 0.076, 0.085, 0.005],
  [0.48, 0.064, 0.068],
  [0.53, 0.058, 0.058],
  [0.58, 0.068, 0.069],
  [0.63, 0.071, 0.071],
  [0.7, 0.06, 0.06],
  [0.8, 0.05, 0.05],
];
export const ARM = profile(ARM_SECTIONS);
export const ARM_WEIGHTS = chain('x', 'upperarm.l', [0.53, 0.06, 'lowerarm.l'], [0.79, 0.03, 'hand.l']);

export function alongArm(surface: Surface): Surface {
  return moved(surface, ({ x, y, z }) => new Vector3(y, 1.4 - x, z));
}

const TROUSER_SECTIONS: Section[] = [
  [0.26, 0.05, 0.05],
  [0.28, 0.082, 0.085],
  [0.33, 0.1, 0.104],
  [0.42, 0.103, 0.106],
  [0.47, 0.1, 0.104],
  [0.51, 0.1, 0.105, 0.004],
  [0.55, 0.102, 0.107, 0.004],
  [0.62, 0.108, 0.114, 0.004],
  [0.74, 0.114, 0.124, 0.004],
  [0.84, 0.106, 0.118],
  [0.92, 0.088, 0.1],
  [0.98, 0.056, 0.07],
  [1.01, 0, 0],
];
export const SHIN = profile([
  [0.06, 0.052, 0.056],
  [0.14, 0.048, 0.052],
  [0.3, 0.066, 0.07],
]);
export const LEG_WEIGHTS = chain(
  'y',
  'foot.l',
  [0.11, 0.04, 'lowerleg.l'],
  [0.51, 0.08, 'upperleg.l'],
  [0.96, 0.08, 'hips'],
);

export function alongLeg(surface: Surface): Surface {
  return moved(surface, (point) => point.setX(point.x + 0.105));
}

/** Cloth that hangs from the waist follows the nearer thigh more, the lower it hangs. */
export const SKIRT_WEIGHTS: Weights = ({ x, y }) => {
  const legs = 1 - MathUtils.smoothstep(y, 0.86, 1.04);
  const left = MathUtils.smoothstep(x, -0.06, 0.06);
  return { hips: 1 - legs, 'upperleg.l': legs * left, 'upperleg.r': legs * (1 - left) };
};

function arm(): Shape[] {
  return skinned(ARM_WEIGHTS, [
    { surface: alongArm(loft(ARM_SECTIONS)), paint: SKIN },
    { surface: alongArm(band(ARM, 0.7, 0.77, 0.012, 12)), paint: LINEN },
    { surface: alongArm(band(ARM, 0.76, 0.82, 0.027, 12)), paint: TEAM_DARK },
    { surface: blob([0.89, 1.4, 0], [0.1, 0.08, 0.09], 14, 0.72), paint: TEAM },
    { surface: blob([0.875, 1.365, 0.078], [0.056, 0.038, 0.036], 8), paint: TEAM },
    { surface: blob([0.915, 1.462, 0], [0.05, 0.026, 0.068], 8, 0.7), paint: LINEN },
  ]);
}

function foot(): Shape[] {
  const sections: Section[] = [
    [-0.085, 0, 0, -0.04],
    [-0.07, 0.042, 0.04, -0.045],
    [-0.02, 0.06, 0.062, -0.062],
    [0.04, 0.064, 0.06, -0.06],
    [0.1, 0.072, 0.044, -0.044],
    [0.15, 0.076, 0.036, -0.036],
    [0.2, 0.064, 0.03, -0.031],
    [0.228, 0.036, 0.018, -0.026],
    [0.235, 0, 0, -0.025],
  ];
  const laidDown = (surface: Surface): Surface => alongLeg(moved(surface, ({ x, y, z }) => new Vector3(x, -z, y)));
  return skinned(chain('z', 'foot.l', [0.13, 0.035, 'toes.l']), [
    { surface: laidDown(loft(sections, 10)), paint: INK },
    { surface: laidDown(band(profile(sections), 0.055, 0.105, 0.005, 10)), paint: LINEN },
  ]);
}

function leg(): Shape[] {
  return skinned(LEG_WEIGHTS, [
    { surface: alongLeg(loft(TROUSER_SECTIONS)), paint: TEAM },
    ...[0.08, 0.145, 0.21].map((y) => ({ surface: alongLeg(band(SHIN, y, y + 0.075, 0.006, 10)), paint: LINEN })),
  ]);
}

function belt(): Shape[] {
  const end = (x: number, drop: number): Shape => ({
    surface: tube(
      [
        [0, 1.03, 0.15],
        [x * 0.6, 0.98, 0.175],
        [x, drop, 0.18],
      ],
      [0.016, 0.02, 0.024],
      4,
    ),
    paint: INK,
  });
  return skinned(SKIRT_WEIGHTS, [
    { surface: band(TORSO, 0.995, 1.07, 0.034), paint: INK },
    { surface: blob([0, 1.03, 0.152], [0.04, 0.034, 0.028], 8), paint: INK },
    end(0.075, 0.85),
    end(-0.06, 0.88),
  ]);
}

/** Everything below the head that every outfit shares. */
export function body(): Shape[] {
  const seat: Section[] = [
    [0.8, 0, 0],
    [0.83, 0.1, 0.085],
    [0.9, 0.17, 0.128, -0.006],
    [0.96, 0.18, 0.13, -0.004],
    [1.02, 0.165, 0.12],
  ];
  return [
    { surface: loft(TORSO_SECTIONS, 16), paint: SKIN, weights: TORSO_WEIGHTS },
    { surface: loft(seat, 16), paint: TEAM, weights: SKIRT_WEIGHTS },
    ...belt(),
    ...bothSides([...arm(), ...leg(), ...foot()]),
  ];
}
