import { defineRig, defineSkeleton, type TrackDefinition } from 'tickback';

type Quaternion = [number, number, number, number];

/** A rotation about one axis, from the tangent of a quarter of its angle: no trigonometry, so every engine agrees. */
function turned(axis: 0 | 1 | 2, tangent: number): Quaternion {
  const rotation: Quaternion = [0, 0, 0, (1 - tangent * tangent) / (1 + tangent * tangent)];
  rotation[axis] = (2 * tangent) / (1 + tangent * tangent);
  return rotation;
}

function swing(path: string, axis: 0 | 1 | 2, length: number, reach: number, cubic = false): TrackDefinition {
  return {
    type: 'transform',
    path,
    interpolation: cubic ? 'cubic' : 'linear',
    keys: [0, reach, 0, -reach / 2].map((tangent, i) => ({
      time: (length * i) / 4,
      rotation: turned(axis, tangent),
      ease: [1, 2, 0.5, -2][i],
    })),
  };
}

function travel(length: number, x: number, z: number, turn = 0): TrackDefinition {
  const end = { time: length, position: [x, 0, z], rotation: turned(1, turn) } as const;
  return { type: 'transform', path: 'root', keys: [{ time: 0, position: [0, 0, 0], rotation: turned(1, 0) }, end] };
}

function calls(method: string, ...times: number[]): TrackDefinition {
  return { type: 'method', path: 'body:calls', keys: times.map((time, i) => ({ time, method, args: [i] })) };
}

function gait(length: number, x: number, z: number) {
  const legs = [swing('thigh.l', 0, length, 0.2), swing('thigh.r', 0, length, -0.2), swing('shin.l', 0, length, 0.1)];
  return { length, loop: true, tracks: [travel(length, x, z), ...legs, calls('step', 0, length / 2)] };
}

/** A small biped, with a track of every kind among its clips. */
export const rig = defineRig({
  skeleton: defineSkeleton([
    { name: 'root' },
    { name: 'hips', parent: 'root', position: [0, 1, 0] },
    { name: 'spine', parent: 'hips', position: [0, 0.3, 0] },
    { name: 'head', parent: 'spine', position: [0, 0.35, 0] },
    { name: 'arm', parent: 'spine', position: [0.2, 0.2, 0] },
    { name: 'forearm', parent: 'arm', position: [0.3, 0, 0] },
    { name: 'hand', parent: 'forearm', position: [0.25, 0, 0.02] },
    { name: 'tail', parent: 'hips', position: [0, 0, -0.15] },
    { name: 'tailTip', parent: 'tail', position: [0, 0, -0.3] },
    { name: 'thigh.l', parent: 'hips', position: [0.1, -0.05, 0] },
    { name: 'shin.l', parent: 'thigh.l', position: [0, -0.45, 0.02] },
    { name: 'foot.l', parent: 'shin.l', position: [0, -0.45, -0.02] },
    { name: 'thigh.r', parent: 'hips', position: [-0.1, -0.05, 0] },
    { name: 'shin.r', parent: 'thigh.r', position: [0, -0.45, 0.02] },
    { name: 'foot.r', parent: 'shin.r', position: [0, -0.45, -0.02] },
  ]),
  rootMotion: { bone: 'root', travel: 'xz', turn: true },
  defaults: { 'hand:active': false, 'lamp:glow': 0.25 },
  clips: {
    idle: {
      length: 48,
      loop: true,
      tracks: [
        swing('spine', 0, 48, 0.03, true),
        { type: 'value', path: 'lamp:glow', keys: [0, 24].map((time) => ({ time, value: time / 24 })) },
        {
          type: 'animation',
          path: 'face:player',
          keys: [
            { time: 10, clip: 'blink' },
            { time: 30, clip: null },
          ],
        },
      ],
    },
    blink: {
      length: 6,
      tracks: [
        {
          type: 'bezier',
          path: 'face:lids',
          keys: [
            { time: 0, value: 0, outHandle: [2, 1] },
            { time: 6, value: 1, inHandle: [-2, 0] },
          ],
        },
        calls('blink', 3),
      ],
    },
    walk: gait(40, 0, 1),
    run: gait(25, 0, 2),
    left: gait(36, 0.8, 0),
    right: gait(36, -0.8, 0),
    turn: { length: 20, tracks: [travel(20, 0, 0.2, Math.SQRT2 - 1), swing('hips', 1, 20, 0.1), calls('turned', 20)] },
    punch: {
      length: 18,
      tracks: [
        swing('arm', 1, 18, -0.4),
        swing('forearm', 1, 18, -0.2, true),
        {
          type: 'value',
          path: 'hand:active',
          keys: [
            { time: 4, value: true },
            { time: 9, value: false },
          ],
        },
        { type: 'value', path: 'hand:spark', update: 'trigger', keys: [{ time: 5, value: 'blue' }] },
        { type: 'audio', path: 'body:voice', keys: [{ time: 0, stream: 'whoosh', startOffset: 2, endOffset: 1 }] },
      ],
    },
    hurt: {
      length: 14.5,
      tracks: [
        swing('spine', 0, 14.5, -0.2),
        {
          type: 'transform',
          path: 'head',
          interpolation: 'nearest',
          keys: [
            { time: 0, scale: [1.2, 1.2, 1.2] },
            { time: 7, scale: [1, 1, 1] },
          ],
        },
        {
          type: 'value',
          path: 'lamp:glow',
          update: 'capture',
          keys: [
            { time: 8, value: 3 },
            { time: 14, value: 0 },
          ],
        },
        {
          type: 'value',
          path: 'lamp:tint',
          keys: [
            { time: 0, value: [1, 0, 0] },
            { time: 14, value: [1, 1, 1] },
          ],
        },
      ],
    },
    wave: { length: 22, tracks: [swing('arm', 2, 22, 0.4), swing('thigh.l', 2, 22, 0.3), calls('wave', 0, 11, 22)] },
    wag: { length: 12, loop: true, tracks: [swing('tail', 1, 12, 0.15)] },
    lookUp: {
      tracks: [{ type: 'transform', path: 'head', keys: [{ time: 0, rotation: turned(0, -0.15) }] }, calls('look', 0)],
    },
    swell: {
      tracks: [
        {
          type: 'transform',
          path: 'spine',
          keys: [
            { time: 0, position: [0, 0.3, 0], scale: [1, 1, 1] },
            { time: 9, position: [0.05, 0.4, 0], scale: [1.3, 1.3, 1.3] },
          ],
        },
      ],
    },
    lookDown: { tracks: [{ type: 'transform', path: 'head', keys: [{ time: 0, rotation: turned(0, 0.15) }] }] },
  },
});
