import { MathUtils, Vector3 } from 'three';
import {
  ARM,
  ARM_SECTIONS,
  ARM_WEIGHTS,
  alongArm,
  alongLeg,
  LEG_WEIGHTS,
  SHIN,
  SKIRT_WEIGHTS,
  TORSO,
  TORSO_WEIGHTS,
} from './body.ts';
import { HEAD } from './head.ts';
import { GOLD, HAIR, INK, LINEN, SAFFRON, SLATE, STEEL, STRAW, TEAM, TEAM_DARK, WOOD } from './palette.ts';
import type { Paint, Section, Shape, Surface } from './shapes.ts';
import { band, blob, bothSides, loft, mirrored, moved, profile, sheet, skinned, steps, tube } from './shapes.ts';
import { restPosition } from './skeleton.ts';

/** One named mesh node: skinned, or rigid on `bone`. Its shapes are in the rest pose's model space. */
export interface Part {
  name: string;
  bone?: string;
  shapes: Shape[];
}

const SKIRT = profile([
  [0.76, 0.258, 0.19],
  [0.9, 0.228, 0.168],
  [1.01, 0.178, 0.132],
]);

/** Cloth over the torso from the belt up to a neckline, which is a height for each angle, with a piped edge. */
function top(neckline: (angle: number) => number, paint: Paint, piping: Paint): Shape[] {
  const cloth = sheet(10, 24, (row, angle) => TORSO(MathUtils.lerp(1.03, neckline(angle), row), angle, 0.014));
  const edge = steps(0, 360, 24).map((angle) => TORSO(neckline(angle), angle, 0.014));
  return skinned(TORSO_WEIGHTS, [
    { surface: cloth, paint },
    { surface: tube(edge, [0.019, 0.019], 32, 5), paint: piping },
  ]);
}

function skirt(hem: number, paint: Paint, trim: Paint): Shape[] {
  return skinned(SKIRT_WEIGHTS, [
    { surface: sheet(5, 16, (row, angle) => SKIRT(MathUtils.lerp(hem, 1.01, row), angle)), paint },
    { surface: band(SKIRT, hem - 0.005, hem + 0.03, 0.006), paint: trim },
  ]);
}

function sleeve(end: number, paint: Paint, cuff: Paint): Shape[] {
  const sections = ARM_SECTIONS.filter(([along]) => along <= end).map(
    ([along, width, depth, shift]): Section =>
      width ? [along, width + 0.012, depth + 0.012, shift] : [along - 0.01, 0, 0],
  );
  return skinned(ARM_WEIGHTS, [
    { surface: alongArm(loft(sections)), paint },
    { surface: alongArm(band(ARM, end - 0.02, end + 0.02, 0.022, 12)), paint: cuff },
  ]);
}

function gi(): Shape[] {
  const vee = (angle: number): number => Math.min(1.505, 1.2 + Math.min(angle, 360 - angle) * 0.0062);
  return [...top(vee, LINEN, TEAM_DARK), ...skirt(0.85, LINEN, LINEN), ...bothSides(sleeve(0.36, LINEN, LINEN))];
}

function robe(): Shape[] {
  const oneShoulder = (angle: number): number => Math.min(1.5, 1.36 + 0.2 * Math.sin(MathUtils.degToRad(angle)));
  return [...top(oneShoulder, SAFFRON, WOOD), ...skirt(0.78, SAFFRON, WOOD), ...sleeve(0.48, SAFFRON, WOOD)];
}

function beads(): Shape[] {
  return steps(0, 360, 14)
    .slice(1)
    .map((angle) => {
      const { x, y, z } = TORSO(1.455 - 0.06 * Math.cos(MathUtils.degToRad(angle)), angle, 0.03);
      return { surface: blob([x * 0.62, y + 0.035, z], [0.033, 0.033, 0.033], 6), paint: WOOD };
    });
}

function armour(): Shape[] {
  const plates = steps(1.06, 1.36, 4).map((y, row) => ({
    surface: band(TORSO, y, y + 0.085, 0.032 - 0.006 * (row % 2)),
    paint: row % 2 ? TEAM : SLATE,
  }));
  const tassets = [0.79, 0.86, 0.93].map((y) => ({ surface: band(SKIRT, y, y + 0.08, 0.014), paint: SLATE }));
  const { x, y, z } = TORSO(1.33, 0, 0.026);
  return [
    ...top(() => 1.51, INK, GOLD),
    ...skinned(TORSO_WEIGHTS, [...plates, { surface: blob([x, y, z], [0.05, 0.05, 0.014]), paint: GOLD }]),
    ...skinned(SKIRT_WEIGHTS, [...tassets, { surface: band(SKIRT, 0.775, 0.8, 0.018), paint: GOLD }]),
    ...bothSides([
      ...sleeve(0.48, INK, INK),
      { surface: alongArm(band(ARM, 0.59, 0.72, 0.018, 12)), paint: SLATE, weights: ARM_WEIGHTS },
      { surface: alongLeg(band(SHIN, 0.13, 0.29, 0.02, 10)), paint: SLATE, weights: LEG_WEIGHTS },
    ]),
  ];
}

function pauldron(): Shape[] {
  const shell: Section[] = [
    [0.12, 0, 0],
    [0.14, 0.075, 0.08],
    [0.2, 0.122, 0.128],
    [0.3, 0.135, 0.138],
    [0.38, 0.13, 0.132],
    [0.385, 0.07, 0.07],
  ];
  return [
    { surface: alongArm(loft(shell)), paint: SLATE },
    { surface: alongArm(band(profile(shell.slice(0, -1)), 0.35, 0.39, 0.008, 12)), paint: GOLD },
  ];
}

function spikes(): Shape[] {
  const spike = (angle: number, y: number, tip: [number, number, number]): Shape => {
    const base = HEAD(y, angle, -0.025);
    const end = base.clone().add(new Vector3(...tip));
    const middle = base
      .clone()
      .lerp(end, 0.5)
      .add(new Vector3(0, 0.012, 0.02));
    return { surface: tube([base, middle, end], [0.052, 0.04, 0.002], 4), paint: HAIR };
  };
  return [
    spike(0, 1.765, [0, 0.14, 0.05]),
    spike(0, 1.8, [0, 0.14, -0.06]),
    spike(180, 1.79, [0, 0.1, -0.12]),
    ...bothSides([spike(48, 1.765, [0.05, 0.12, -0.01]), spike(105, 1.77, [0.06, 0.09, -0.09])]),
  ];
}

function strawHat(): Shape[] {
  const cone: Section[] = [
    [1.755, 0.1, 0.1],
    [1.757, 0.3, 0.3],
    [1.765, 0.31, 0.31],
    [1.775, 0.295, 0.295],
    [1.85, 0.13, 0.13],
    [1.91, 0.02, 0.02],
    [1.915, 0, 0],
  ];
  return [
    { surface: loft(cone, 20), paint: STRAW },
    { surface: band(profile(cone), 1.835, 1.858, 0.008, 20), paint: TEAM },
  ];
}

function helmet(): Shape[] {
  const bowl = sheet(7, 16, (row, angle) => {
    const behind = MathUtils.smoothstep(Math.min(angle, 360 - angle), 40, 85);
    const y = MathUtils.lerp(1.725 - 0.13 * behind, 1.818, Math.sin((row * Math.PI) / 2));
    const point = HEAD(y, angle, row === 1 ? 0 : 0.028 + 0.06 * Math.max(0, 1 - row * 3));
    return point.setY(y + row * 0.035);
  });
  const rim = [...bowl[0], bowl[0][0]];
  const horn = tube(
    [HEAD(1.76, 0, 0.04), [0.08, 1.82, 0.17], [0.12, 1.92, 0.15], [0.1, 1.99, 0.13]],
    [0.02, 0.02, 0.002],
  );
  return [
    { surface: bowl, paint: SLATE },
    { surface: tube(rim, [0.011, 0.011], 24, 5), paint: GOLD },
    ...bothSides([{ surface: horn, paint: GOLD }]),
  ];
}

/** Weapons are modelled upright with the grip at the origin, so they point along the hand slot's +y. */
function inHand(surface: Surface): Surface {
  return moved(surface, (point) => point.add(new Vector3(...restPosition('handslot.r'))));
}

function rod(from: number, to: number, radius: number): Surface {
  return inHand(tube([new Vector3(0, from, 0), new Vector3(0, to, 0)], [radius, radius], 3, 8));
}

function sword(): Shape[] {
  const blade: Section[] = [
    [0.11, 0.03, 0.011],
    [0.45, 0.036, 0.011, 0],
    [0.68, 0.044, 0.01, 0],
    [0.8, 0, 0, 0],
  ];
  return [
    { surface: inHand(loft(blade, 4)), paint: STEEL },
    { surface: inHand(blob([0, 0.11, 0], [0.08, 0.016, 0.05])), paint: GOLD },
    { surface: rod(-0.13, 0.1, 0.02), paint: INK },
    { surface: inHand(blob([0, -0.14, 0], [0.03, 0.03, 0.03], 8)), paint: GOLD },
  ];
}

function staff(): Shape[] {
  return [
    { surface: rod(-0.36, 1.0, 0.022), paint: WOOD },
    { surface: rod(0.86, 1.05, 0.032), paint: GOLD },
    { surface: rod(0.78, 0.84, 0.028), paint: TEAM },
    { surface: rod(-0.42, -0.3, 0.03), paint: GOLD },
  ];
}

export function wardrobe(): Part[] {
  return [
    { name: 'Gi', shapes: gi() },
    { name: 'Robe', shapes: robe() },
    { name: 'Armour', shapes: armour() },
    { name: 'Spiky_Hair', bone: 'head', shapes: spikes() },
    { name: 'Straw_Hat', bone: 'head', shapes: strawHat() },
    { name: 'Helmet', bone: 'head', shapes: helmet() },
    { name: 'Beads', bone: 'chest', shapes: beads() },
    { name: 'Pauldron_Left', bone: 'upperarm.l', shapes: pauldron() },
    { name: 'Pauldron_Right', bone: 'upperarm.r', shapes: pauldron().map(mirrored) },
    { name: 'Sword', bone: 'handslot.r', shapes: sword() },
    { name: 'Staff', bone: 'handslot.r', shapes: staff() },
  ];
}
