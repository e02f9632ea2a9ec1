import fc from 'fast-check';
import { produce } from 'immer';
import {
  boneSet,
  createPose,
  customModifier,
  defineIkStack,
  type Fx,
  fx,
  lookAtIk,
  type ModifierPose,
  type ModifierStep,
  poseOverride,
  quat,
  toModelSpace,
  transform,
  twoBoneIk,
  vec3,
} from 'tickback';
import { describe, expect, it } from 'vitest';
import { SeededRandom, seedState } from '../../../../core/base/state/random.ts';
import {
  animateFigure,
  arm,
  createEverySolverState,
  everySolver,
  figure,
  placementOf,
  poseEverySolver,
  slopeAndStep,
  steerEverySolver,
  stepEverySolver,
} from '../../../support/every-solver.ts';
import { puppet, v } from './support.ts';

const inputAt = (frame: number) => ({
  x: fx.from(Math.sin(frame / 20)),
  z: fx.from(Math.cos(frame / 31)),
  punch: frame % 40 < 20,
});
const randomFrom = (seed: string) => new SeededRandom(seedState(seed));
const names = (bones: Int32Array) => Array.from(bones, (bone) => figure.names[bone]);

describe('an IK stack', () => {
  const lifting = (fade = 0) => {
    const p = puppet(defineIkStack(figure, { lift: poseOverride({ bone: 'root', enabled: false, fade }) }));
    p.lift.set(p.state, { position: vec3.from(0, 1, 0) });
    const heights = (count: number) =>
      Array.from({ length: count }, () => {
        p.step();
        return Math.round(p.at('root').y * 100) / 100;
      });
    return { ...p, heights };
  };

  it('runs a modifier from start to stop, or once', () => {
    const { lift, state, heights } = lifting();
    expect(heights(1)).toEqual([0]);
    lift.start(state);
    expect([heights(2), lift.isRunning(state)]).toEqual([[1, 1], true]);
    lift.stop(state);
    expect([heights(1), lift.isRunning(state)]).toEqual([[0], false]);
    lift.runOnce(state);
    expect(heights(3)).toEqual([1, 0, 0]);
  });

  it('fades in and out', () => {
    const { lift, state, heights } = lifting(4);
    lift.start(state);
    expect(heights(5)).toEqual([0.16, 0.5, 0.84, 1, 1]);
    lift.stop(state);
    expect(heights(5)).toEqual([0.84, 0.5, 0.16, 0, 0]);
  });

  it("multiplies the stack's strength and switch with each modifier's", () => {
    const { lift, stack, state, heights } = lifting();
    lift.start(state);
    lift.setStrength(state, fx.HALF);
    stack.setStrength(state, fx.HALF);
    expect(heights(1)).toEqual([0.25]);
    stack.setStrength(state, fx.from(7));
    expect([heights(1), stack.strength(state), lift.strength(state)]).toEqual([[0.5], fx.ONE, fx.HALF]);
    stack.setEnabled(state, false);
    expect([heights(1), stack.isEnabled(state)]).toEqual([[0], false]);
  });

  it('runs modifiers in the order written', () => {
    const [move, reach] = [poseOverride({ bone: 'root' }), twoBoneIk(arm('l'))];
    const heights = [
      { move, reach },
      { reach, move },
    ].map((modifiers) => {
      const p = puppet(defineIkStack(figure, modifiers));
      p.move.set(p.state, { position: vec3.from(0, 0.2, 0) });
      p.reach.setTarget(p.state, vec3.from(0.3, 1.5, 0.3));
      p.step();
      return p.at('hand.l').y.toFixed(3);
    });
    expect(heights).toEqual(['1.500', '1.700']);
  });

  it('asks only for the bones that it needs', () => {
    const stack = defineIkStack(figure, { reach: twoBoneIk(arm('l')), look: lookAtIk({ bone: 'head', lazy: true }) });
    const state = stack.createState();
    const upperArm = boneSet(figure, ['arm.l']);
    const wholeArm = ['root', 'hips', 'chest', 'arm.l', 'forearm.l', 'wrist.l', 'hand.l'];
    stack.modifiers.look.setTarget(state, vec3.zero());
    expect(names(stack.bonesToAdvance(state))).toEqual([]);
    expect(stack.bonesToApply(state, upperArm)).toBe(upperArm);
    stack.modifiers.reach.setTarget(state, vec3.zero());
    expect(names(stack.bonesToAdvance(state))).toEqual(wholeArm);
    expect(names(stack.bonesToApply(state, upperArm))).toEqual(wholeArm);
    expect(names(stack.bonesToApply(state, boneSet(figure, ['thigh.r'])))).toEqual(['root', 'hips', 'thigh.r']);
    expect(() => stack.modifiers.look.reached(state)).toThrow('is lazy');
  });

  it('gives the same state and bones whichever bones are wanted, from advance and from apply', () => {
    const state = createEverySolverState();
    const random = randomFrom('wanted');
    const sets = figure.names.map((name) => boneSet(figure, [name]));
    const bonesOf = (pose: Int32Array, bones: Int32Array) =>
      Array.from(bones, (b) => pose.subarray(b * 10, b * 10 + 10).join()).join();
    const animated = (bones: Int32Array) =>
      animateFigure(state, createPose(figure)).map((part, i) => (bones.includes(Math.floor(i / 10)) ? part : 12345));
    for (let frame = 0; frame < 1000; frame++) {
      steerEverySolver(state, inputAt(frame), random);
      const scene = { placement: placementOf(state), ground: slopeAndStep };
      const [wanted, other] = [random.pick(sets), state.ik.slice()];
      const [local, full, part, composed] = [animated(figure.allBones), ...[0, 1, 2].map(() => createPose(figure))];
      everySolver.advance(other, animated(everySolver.bonesToAdvance(other, wanted)), part, scene, wanted);
      everySolver.advance(state.ik, local, full, scene, figure.allBones);
      toModelSpace(figure, local, composed);
      expect(other.join()).toBe(state.ik.join());
      expect(state.ik.every((slot) => Object.is(slot, slot | 0))).toBe(true);
      expect(composed.join()).toBe(full.join());
      expect(bonesOf(part, wanted)).toBe(bonesOf(full, wanted));
      everySolver.apply(
        Object.freeze(other),
        animated(everySolver.bonesToApply(other, wanted)),
        part.fill(0),
        scene.placement,
        wanted,
      );
      expect(bonesOf(part, wanted)).toBe(bonesOf(full, wanted));
      expect(poseEverySolver(state).join()).toBe(full.join());
    }
  });

  it('works on drafts, and keeps nothing outside its state', () => {
    const history = [createEverySolverState()];
    for (let frame = 0; frame < 200; frame++) {
      history.push(produce(history[frame], (draft) => stepEverySolver(draft, inputAt(frame), randomFrom(`${frame}`))));
    }
    for (let frame = 199; frame >= 0; frame--) {
      const again = JSON.parse(JSON.stringify(history[frame]));
      stepEverySolver(again, inputAt(frame), randomFrom(`${frame}`));
      expect(again).toEqual(history[frame + 1]);
    }
  });

  it('takes any integers as its state, and still writes integers and unit rotations', () => {
    const size = { minLength: everySolver.createState().length, maxLength: everySolver.createState().length };
    fc.assert(
      fc.property(fc.array(fc.oneof(fc.integer(), fc.integer({ min: 0, max: 65536 }), fc.constant(0)), size), (ik) => {
        const local = createPose(figure);
        everySolver.advance(ik, local, createPose(figure), { ground: slopeAndStep }, figure.allBones);
        expect(ik.every((slot) => Object.is(slot, slot | 0))).toBe(true);
        for (const bone of figure.allBones)
          expect(Math.hypot(...local.subarray(bone * 10 + 3, bone * 10 + 7)) / 65536).toBeCloseTo(1, 3);
      }),
    );
  });

  it('hashes settings and order, and not code', () => {
    const hash = (id: string, apply: () => boolean, roll?: number) =>
      defineIkStack(figure, { own: customModifier({ id, writes: [], apply }), look: lookAtIk({ bone: 'head', roll }) })
        .hash;
    const look = lookAtIk({ bone: 'head' });
    expect(hash('a@1', () => true)).toBe(hash('a@1', () => false));
    expect(hash('a@1', () => true)).not.toBe(hash('a@2', () => true));
    expect(hash('a@1', () => true)).not.toBe(hash('a@1', () => true, 0.1));
    expect(defineIkStack(figure, { a: look, b: look }).hash).not.toBe(defineIkStack(figure, { b: look, a: look }).hash);
  });

  it('lists targets and poles in the world', () => {
    const p = puppet(defineIkStack(figure, { reach: twoBoneIk({ ...arm('l'), pole: [0, 0, -1] }) }));
    const placement = transform.of(vec3.from(5, 0, 0));
    expect(p.stack.markers(p.state)).toEqual([]);
    p.reach.setTarget(p.state, vec3.from(5.3, 1.5, 0.3));
    p.step({ placement });
    expect(p.stack.markers(p.state, placement)).toEqual([
      { modifier: 'reach', kind: 'target', position: vec3.from(5.3, 1.5, 0.3), reached: true },
      { modifier: 'reach', kind: 'pole', position: vec3.from(5, 0, -1), reached: true },
    ]);
  });

  it('refuses what would corrupt a state or a pose', () => {
    const p = puppet(defineIkStack(figure, { reach: twoBoneIk(arm('l')) }));
    expect(() => p.reach.setTarget(p.state, { x: 0.5 as Fx, y: fx.ZERO, z: fx.ZERO })).toThrow(
      'must be in fixed point',
    );
    expect(() => p.reach.setTarget(p.state, vec3.zero(), 'model' as never)).toThrow(
      '"world" or "skeleton", not "model"',
    );
    expect(() => p.reach.setStrength(p.state, 0.5 as Fx)).toThrow('fx.from(0.5)');
    expect(p.state).toEqual(p.stack.createState());
    expect(p.state).toEqual(p.stack.create());
    expect(() => p.stack.advance([1], p.local, p.model)).toThrow('another stack');
    expect(() => p.stack.apply(p.state, figure.rest, p.model)).toThrow('createPose');
    expect(() => defineIkStack(figure, { 1: twoBoneIk(arm('l')) })).toThrow('add a letter');
    expect(() => defineIkStack(figure, { reach: arm('l') as never })).toThrow('make it with twoBoneIk');
  });
});

describe('customModifier', () => {
  const custom = (apply: (pose: ModifierPose<'turn'>) => void, advance?: (step: ModifierStep<'turn'>) => void) =>
    puppet(
      defineIkStack(figure, {
        own: customModifier({ id: 'own@1', writes: ['head'], values: { turn: 0.5 }, apply, advance }),
      }),
    );

  it('steps its own values and is blended by its strength', () => {
    const p = custom(
      (pose) => pose.setBone('head', { rotation: quat.fromYaw(pose.get('turn')), position: pose.target() }, 'skeleton'),
      (step) => step.set('turn', fx.add(step.get('turn'), fx.HALF)),
    );
    p.own.setStrength(p.state, fx.HALF);
    p.own.setTarget(p.state, vec3.from(3, 1.62, 0));
    p.step({ placement: transform.of(vec3.from(2, 0, 0)) });
    expect(p.own.get(p.state, 'turn')).toBe(fx.ONE);
    expect(p.facing('head', v(0, 0, 1)).x).toBeCloseTo(Math.sin(0.5), 3);
    expect(p.at('head').x).toBeCloseTo(0.5, 3);
  });

  it('reads bones in each space, and reports', () => {
    const seen: string[] = [];
    const p = custom((pose) => {
      for (const space of ['local', 'skeleton', 'world'] as const)
        seen.push(fx.toNumber(pose.bone('chest', space).position.y).toFixed(2));
      return false;
    });
    p.step({ placement: transform.of(vec3.from(0, 2, 0)) });
    expect([seen, p.own.reached(p.state)]).toEqual([['0.30', '1.27', '3.27'], false]);
  });

  it('is stopped from doing what would desync', () => {
    expect(custom((pose) => pose.bone('hand.l')).step).toThrow('add that bone to its reads');
    expect(custom((pose) => pose.setBone('chest', {})).step).toThrow('add that bone to its writes');
    expect(custom((pose) => (pose as unknown as ModifierStep).set('turn', fx.ONE)).step).toThrow(
      'apply must not change the state',
    );
    expect(custom((pose) => pose.get('trun' as never)).step).toThrow('did you mean "turn"?');
  });
});
