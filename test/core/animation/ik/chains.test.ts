import { Quaternion } from 'three';
import {
  ccdIk,
  defineIkStack,
  defineSkeleton,
  fabrikIk,
  fx,
  type IkModifier,
  type IkTargetControl,
  quat,
  type Skeleton,
  transform,
  twoBoneIk,
  vec3,
} from 'tickback';
import { describe, expect, it } from 'vitest';
import { arm, figure } from '../../../support/every-solver.ts';
import { chainOf, circleThrough, fixed, puppet, seeded, v } from './support.ts';

// What holds for every solver of a chain.
type Solver = (bones: string[], pole?: [number, number, number]) => IkModifier<IkTargetControl>;
const solvers: Record<string, Solver> = {
  twoBone: (bones, pole) => twoBoneIk({ root: bones[0], middle: bones[1], tip: bones.at(-1), pole }),
  fabrik: (bones, magnet) => fabrikIk({ root: bones[0], tip: bones.at(-1) as string, magnet }),
  ccd: (bones) => ccdIk({ joints: bones.slice(0, -1).reverse(), tip: bones.at(-1), iterations: 60 }),
};

const bent = [
  [0.3, 0, -0.08],
  [0.25, 0, 0.08],
  [0.05, 0, 0],
];
const straight = [
  [0, -0.3, 0],
  [0, -0.25, 0],
  [0, -0.05, 0],
];

describe.each(Object.entries(solvers))('%s', (kind, solver) => {
  const on = (skeleton: Skeleton, pole?: [number, number, number], bones = [...skeleton.names]) =>
    puppet(defineIkStack(skeleton, { ik: solver(bones, pole) }));

  it('reaches, and holds bone lengths, whatever the axes, scale and mirroring of the rig', () => {
    const random = seeded('rigs');
    for (const scale of [
      [1, 1, 1],
      [2, 2, 2],
      [-1, 1, 1],
      [0.5, -0.5, -0.5],
      [-1, -1, -1],
    ] as const) {
      const turn = () => random.rotation().toArray();
      const skeleton = defineSkeleton([
        { name: 'base', rotation: turn(), scale },
        { name: 'a', parent: 0, rotation: turn() },
        {
          name: 'b',
          parent: 1,
          rotation: turn(),
          position: random.direction().multiplyScalar(0.3).toArray(),
          scale: [1, 1, -1],
        },
        { name: 'c', parent: 2, rotation: turn(), position: random.direction().multiplyScalar(0.3).toArray() },
      ]);
      const p = on(skeleton, [0, 0, -1], ['a', 'b', 'c']);
      for (let i = 0; i < 60; i++) {
        const target = random.direction().multiplyScalar(random.between(0.2, 0.55) * Math.abs(scale[0]));
        p.ik.reset(p.state);
        p.ik.setTarget(p.state, fixed(target));
        p.step();
        expect(p.at('c').distanceTo(target)).toBeLessThan(0.001);
        expect(p.ik.reached(p.state)).toBe(true);
        expect(p.stretch()).toBeLessThan(1e-9);
      }
    }
  });

  it('takes a world target through a turned, scaled and mirrored placement', () => {
    const p = on(chainOf(bent));
    const placement = transform.of(vec3.from(100, 2, -30), quat.fromYaw(fx.ONE), vec3.from(-2, 2, 2));
    p.ik.setTarget(p.state, vec3.from(100.5, 2.4, -30.3));
    p.step({ placement });
    const tip = p
      .at('b3')
      .multiply(v(-2, 2, 2))
      .applyAxisAngle(v(0, 1, 0), 1);
    expect(tip.distanceTo(v(0.5, 0.4, -0.3))).toBeLessThan(0.002);
  });

  it.each([
    ['bent', bent],
    ['straight', straight],
  ])(
    'never flips a %s limb as the target sweeps overhead, through the pole or opposite the animation',
    (_, offsets) => {
      const random = seeded('sweeps');
      let worst = 0;
      for (const pole of [undefined, [0, 0, -1]] as ([number, number, number] | undefined)[]) {
        for (const through of [v(0, 1, 0), v(0, 0, -1), v(-1, 0, 0)]) {
          for (const [miss, strength, reach] of [
            [0, 1, 0.45],
            [0.003, 1, 0.8],
            [0.05, 1, 0.3],
            [0.2, 1, 0.55],
            [0.01, 0.85, 0.5],
          ]) {
            const p = on(chainOf(offsets), pole);
            p.ik.setStrength(p.state, fx.from(strength));
            circleThrough(through, miss, random).forEach((direction, i) => {
              p.ik.setTarget(p.state, fixed(direction.multiplyScalar(reach)));
              const turned = p.step();
              if (i > 0) worst = Math.max(worst, turned);
              if (kind !== 'ccd' && strength === 1) expect(p.ik.reached(p.state)).toBe(reach < 0.6);
            });
          }
        }
      }
      expect(worst).toBeLessThan(kind === 'ccd' ? 20 : 12);
    },
  );

  it('folds and stretches smoothly as the target moves along the limb', () => {
    for (const offsets of [bent, straight]) {
      const p = on(chainOf(offsets));
      const line = v(0, 0, 0).copy(p.at('b3')).normalize();
      for (let reach = 0.8; reach > 0.1; reach -= 0.002) {
        p.ik.setTarget(p.state, fixed(line.clone().multiplyScalar(reach)));
        const turned = p.step();
        if (reach < 0.8) expect(turned).toBeLessThan(15);
      }
      expect(p.at('b3').length()).toBeLessThan(0.105);
    }
  });

  it('comes to a stand when the target does, even on the pole', () => {
    const p = on(chainOf(bent), [0, 0, -1]);
    for (const direction of circleThrough(v(0, 0, -1), 0, seeded('stand')).slice(0, 91)) {
      p.ik.setTarget(p.state, fixed(direction.multiplyScalar(0.4)));
      p.step();
    }
    for (let i = 0; i < 60; i++) p.step();
    expect(p.step()).toBeLessThan(0.02);
  });

  it('points straight at a target out of reach, and says that it fell short', () => {
    const p = on(chainOf(straight));
    p.ik.setTarget(p.state, vec3.from(3000, 4000, 0));
    p.step();
    expect(p.at('b3').distanceTo(v(0.36, 0.48, 0))).toBeLessThan(0.001);
    expect(p.ik.reached(p.state)).toBe(false);
  });

  it.each([
    ['the root', 0],
    ['the middle joint', -0.3],
    ['the line', -0.45],
    ['the tip', -0.6],
    ['the line behind', 0.45],
  ])('reaches a target on %s of a straight chain', (_, y) => {
    const p = on(
      chainOf([
        [0, -0.3, 0],
        [0, -0.3, 0],
      ]),
    );
    p.ik.setTarget(p.state, vec3.from(0, y, 0));
    p.step();
    expect(p.at('b2').distanceTo(v(0, y, 0))).toBeLessThan(kind === 'ccd' ? 0.02 : 0.001);
    expect(p.stretch()).toBeLessThan(1e-9);
  });

  it.each([
    [0, 0.5],
    [0.5, 0],
    [0, 0],
  ])('aims what there is of bones %d and %d long', (a, b) => {
    const p = on(
      chainOf([
        [0, a, 0],
        [0, b, 0],
      ]),
    );
    p.ik.setTarget(p.state, vec3.from(0.3, 0, 0.4));
    p.step();
    expect(p.at('b2').distanceTo(v(0.6, 0, 0.8).multiplyScalar(a + b))).toBeLessThan(0.001);
    expect(p.ik.reached(p.state)).toBe(a + b > 0);
    for (const bone of [0, 1, 2])
      expect(Math.hypot(...p.local.subarray(bone * 10 + 3, bone * 10 + 7)) / 65536).toBeCloseTo(1, 4);
  });

  it('leaves the animation alone when the target is where the tip is', () => {
    const p = on(chainOf(bent));
    p.ik.setTarget(p.state, fixed(p.at('b3')));
    p.step();
    for (const bone of ['b0', 'b1', 'b2']) expect(p.turn(bone).angleTo(new Quaternion())).toBeLessThan(0.002);
  });

  it('moves the tip part of the way at part strength', () => {
    const p = on(chainOf(bent));
    p.ik.setTarget(p.state, vec3.from(0, 0.4, 0));
    p.ik.setStrength(p.state, fx.HALF);
    p.step();
    expect(p.at('b3').distanceTo(v(0.3, 0.2, 0))).toBeLessThan(0.001);
    expect(p.ik.reached(p.state)).toBe(false);
  });

  it('gives mirrored arms mirrored poses, to the bit', () => {
    const bones = (side: string) => [arm(side).root, arm(side).middle, `wrist.${side}`, arm(side).tip];
    const p = puppet(
      defineIkStack(figure, { l: solver(bones('l'), [0.5, 1, -1]), r: solver(bones('r'), [-0.5, 1, -1]) }),
    );
    const random = seeded('mirror');
    const target = v(0.4, 1.4, 0.2);
    const read = (bone: string) => Array.from(p.model.subarray(figure.names.indexOf(bone) * 10).subarray(0, 7));
    for (let i = 0; i < 300; i++) {
      target.addScaledVector(random.direction(), 0.04);
      p.l.setTarget(p.state, fixed(target));
      p.r.setTarget(p.state, vec3.from(-target.x, target.y, target.z));
      p.step();
      expect(read('hand.r')).toEqual(read('hand.l').map((part, k) => ([0, 4, 5].includes(k) ? 0 - part : part)));
    }
  });
});
