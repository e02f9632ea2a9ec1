import { Quaternion, Vector3 } from 'three';
import {
  createPose,
  createValues,
  defineRig,
  defineSkeleton,
  fx,
  quat,
  readBone,
  readChannel,
  sampleClip,
  sampleClipValues,
  vec3,
} from 'tickback';

export const about = (axis, degrees) =>
  new Quaternion().setFromAxisAngle(new Vector3(...axis).normalize(), (degrees * Math.PI) / 180);
export const turned = (axis, degrees) => about(axis, degrees).toArray() as [number, number, number, number];
export const toThree = (rotation) => new Quaternion(...quat.toNumbers(rotation)).normalize();
export const degreesApart = (a, b) => (a.angleTo(b) * 180) / Math.PI;

export const skeleton = defineSkeleton([
  { name: 'root' },
  { name: 'hips', parent: 'root', position: [0, 1, 0] },
  { name: 'arm', parent: 'hips', position: [0.5, 0.5, 0], rotation: turned([0, 0, 1], 30) },
]);

export const rigOf = (clips, more = {}) => defineRig({ skeleton, clips, ...more });

export function boneAt(rig, clip, time, bone) {
  const local = createPose(rig.skeleton);
  sampleClip(rig, clip, fx.from(time), local);
  const { position, rotation, scale } = readBone(local, bone);
  return { position: vec3.toNumbers(position), rotation: toThree(rotation), scale: vec3.toNumbers(scale) };
}

export function channelAt(rig, clip, time, path) {
  const values = createValues(rig);
  sampleClipValues(rig, clip, fx.from(time), values);
  const value = readChannel(rig, values, path);
  return typeof value === 'number' ? fx.toNumber(value) : typeof value === 'object' ? value.map(fx.toNumber) : value;
}

/** Keys from `{ time: value }`. */
export const keysOf = (field, byTime) =>
  Object.entries(byTime).map(([time, value]) => ({ time: Number(time), [field]: value }));
export const valueTrack = (byTime, more = {}) =>
  ({ type: 'value', path: 'a:b', keys: keysOf('value', byTime), ...more }) as never;
export const methodTrack = (byTime) => ({ type: 'method', path: 'body', keys: keysOf('method', byTime) }) as never;
export const boneTrack = (path, part, byTime, more = {}) =>
  ({ type: 'transform', path, keys: keysOf(part, byTime), ...more }) as never;
export const playTrack = (byTime) => ({ type: 'animation', path: 'player', keys: keysOf('clip', byTime) }) as never;
