import { Matrix4, Quaternion, Vector3 } from 'three';
import {
  attachmentTransform,
  boneSet,
  convertPoint,
  convertTransform,
  createPose,
  defineIkStack,
  defineSkeleton,
  drivenAttachment,
  fx,
  heldHand,
  poseOverride,
  quat,
  type Transform,
  transform,
  twoBoneIk,
  vec3,
} from 'tickback';
import { describe, expect, it } from 'vitest';
import { arm, figure } from '../../../support/every-solver.ts';
import { floatMatrix } from '../../../support/float-pose.ts';
import { floatQuat, puppet, v } from './support.ts';

const skeleton = defineSkeleton([
  { name: 'base', position: [1, 0, 0], rotation: [1, 2, 0, 3], scale: [-2, 2, 2] },
  { name: 'bone', parent: 0, position: [0, 0.5, 0], rotation: [0, 1, 2, 3] },
  { name: 'child', parent: 1, position: [0.2, 0, 0] },
]);
const placement = transform.of(vec3.from(10, 1, -4), quat.from(0, 1, 0, 2), vec3.from(0.5, 0.5, 0.5));
const matrixOf = ({ position, rotation, scale }: Transform) =>
  new Matrix4().compose(v(...vec3.toNumbers(position)), floatQuat(rotation), v(...vec3.toNumbers(scale)));
const inWorld = (local: Int32Array, bone: number, rig = skeleton) =>
  floatMatrix(rig, local, bone).premultiply(matrixOf(placement));
const gap = (a: Matrix4, b: Matrix4) => Math.max(...a.elements.map((part, i) => Math.abs(part - b.elements[i])));
const value = transform.of(vec3.from(9, 2, -3), quat.from(1, -1, 2, 1), vec3.from(-1.5, 1.5, 1.5));

describe('pose overrides', () => {
  const overriding = () => puppet(defineIkStack(skeleton, { bone: poseOverride({ bone: 'bone' }) }));

  it('sets a bone in each space, and its child follows', () => {
    const p = overriding();
    const above = { local: inWorld(skeleton.rest, 0), skeleton: matrixOf(placement), world: new Matrix4() };
    for (const space of ['local', 'skeleton', 'world'] as const) {
      p.bone.set(p.state, value, space);
      p.step({ placement });
      const expected = above[space].clone().multiply(matrixOf(value));
      expect(gap(inWorld(p.local, 1), expected)).toBeLessThan(0.001);
      expect(gap(inWorld(p.local, 2), expected.multiply(new Matrix4().makeTranslation(0.2, 0, 0)))).toBeLessThan(0.001);
    }
    p.bone.clear(p.state);
    p.step();
    expect(p.local).toEqual(skeleton.rest);
  });

  it('blends only the parts given, by its strength', () => {
    const p = overriding();
    const [from, turn] = [p.at('bone'), p.turn('bone')];
    p.bone.set(p.state, { position: vec3.from(3, 3, 3) }, 'skeleton');
    p.bone.setStrength(p.state, fx.from(0.25));
    p.step();
    expect(p.at('bone').distanceTo(from.lerp(v(3, 3, 3), 0.25))).toBeLessThan(0.001);
    expect(p.turn('bone')).toEqual(turn);
  });
});

describe('spaces and attachments', () => {
  const grip = { bone: 'bone', position: [0.1, 0.2, 0], rotation: [1, 0, 0, 1] } as const;
  const gripMatrix = new Matrix4().compose(v(0.1, 0.2, 0), new Quaternion(1, 0, 0, 1).normalize(), v(1, 1, 1));
  const attached = () => puppet(defineIkStack(skeleton, { grip: drivenAttachment(grip) }));

  it('converts between any two spaces', () => {
    const p = attached();
    p.step();
    const posed = { skeleton, model: p.model, placement };
    const spaces = [
      ['world', new Matrix4()],
      ['skeleton', matrixOf(placement)],
      [{ bone: 'bone' }, inWorld(p.local, 1)],
      [{ bone: 0 }, inWorld(p.local, 0)],
    ] as const;
    for (const [from, fromMatrix] of spaces) {
      for (const [to, toMatrix] of spaces) {
        const expected = toMatrix.clone().invert().multiply(fromMatrix).multiply(matrixOf(value));
        expect(gap(matrixOf(convertTransform(value, from, to, posed)), expected)).toBeLessThan(0.005);
        const point = v(...vec3.toNumbers(convertPoint(value.position, from, to, posed)));
        expect(point.distanceTo(new Vector3().setFromMatrixPosition(expected))).toBeLessThan(0.005);
      }
    }
  });

  it('follows a bone, or drives it', () => {
    const p = attached();
    const where = () => attachmentTransform(grip, { skeleton, model: p.model, placement });
    p.step({ placement });
    expect(gap(matrixOf(where()), inWorld(skeleton.rest, 1).multiply(gripMatrix))).toBeLessThan(0.001);
    p.grip.setTarget(p.state, value.position, 'world', value.rotation);
    p.step({ placement });
    expect(
      gap(inWorld(p.local, 1).multiply(gripMatrix), matrixOf({ ...value, scale: vec3.from(-1, 1, 1) })),
    ).toBeLessThan(0.001);
    expect(vec3.distance(where().position, value.position)).toBeLessThan(fx.from(0.001));
  });
});

describe('heldHand', () => {
  const grip = { position: [0, -0.1, 0], rotation: [0, 0, 1, 1] } as const;
  const gripMatrix = new Matrix4().compose(v(0, -0.1, 0), new Quaternion(0, 0, 1, 1).normalize(), v(1, 1, 1));
  const hand = (side: string) => figure.names.indexOf(`hand.${side}`);

  it('holds a grip on an object in the world', () => {
    const p = puppet(defineIkStack(figure, { hold: heldHand({ ...arm('l'), grip }) }));
    const object = transform.of(vec3.from(10.15, 1.75, -3.95), quat.from(1, 2, 3, 4));
    p.hold.setTarget(p.state, object.position, 'world', object.rotation);
    p.step({ placement });
    expect(
      gap(inWorld(p.local, hand('l'), figure).scale(v(2, 2, 2)), matrixOf(object).multiply(gripMatrix)),
    ).toBeLessThan(0.001);
    expect(p.hold.reached(p.state)).toBe(true);
  });

  it('holds a sword that the other hand was moved with', () => {
    const object = { bone: 'hand.r', position: [-0.05, 0, 0] } as const;
    const p = puppet(
      defineIkStack(figure, { swing: twoBoneIk(arm('r')), hold: heldHand({ ...arm('l'), object, grip }) }),
    );
    p.swing.setTarget(p.state, vec3.from(0, 1.4, 0.3));
    p.step();
    const expected = floatMatrix(figure, p.local, hand('r'))
      .multiply(new Matrix4().makeTranslation(-0.05, 0, 0))
      .multiply(gripMatrix);
    expect(gap(floatMatrix(figure, p.local, hand('l')), expected)).toBeLessThan(0.001);
    expect(() => defineIkStack(figure, { hold: heldHand({ ...arm('r'), object }) })).toThrow('moves with the arm');
  });
});

describe('an override that keeps its children', () => {
  const stack = defineIkStack(figure, { chest: poseOverride({ bone: 'chest', keepChildren: true, strength: 0.5 }) });
  const chest = figure.names.indexOf('chest');
  const value = { position: vec3.from(0.4, 1.47, 0), rotation: quat.fromYaw(fx.ONE), scale: vec3.from(2, 2, 2) };

  it.each(['local', 'skeleton', 'world'] as const)('moves one bone and no other, in %s space', (space) => {
    const follows = puppet(defineIkStack(figure, { chest: poseOverride({ bone: 'chest', strength: 0.5 }) }));
    const p = puppet(stack);
    for (const each of [p, follows]) {
      each.chest.set(each.state, value, space);
      each.step({ placement: transform.of(vec3.from(0.5, 0, 0), quat.fromYaw(fx.HALF)) });
    }
    figure.names.forEach((_, bone) => {
      const { elements } = floatMatrix(figure, bone === chest ? follows.local : figure.rest, bone);
      expect(floatMatrix(figure, p.local, bone).elements).toEqual(elements.map((part) => expect.closeTo(part, 3)));
    });
  });

  it('gives a child the same bits when only that is wanted', () => {
    const p = puppet(stack);
    p.chest.set(p.state, value, 'skeleton');
    p.step();
    const [local, model, head] = [createPose(figure), createPose(figure), figure.names.indexOf('head')];
    stack.apply(p.state, local, model, undefined, boneSet(figure, [head]));
    expect(model.subarray(head * 10, head * 10 + 10)).toEqual(p.model.subarray(head * 10, head * 10 + 10));
  });
});
