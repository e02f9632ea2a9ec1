import { boneTrack, methodTrack, playTrack, rigOf, turned, valueTrack } from './support.ts';

/** A little of everything that a baked rig stores. test/fixtures/formats/rig-v1.rig was made from it. */
export const sampleRig = rigOf(
  {
    step: {
      loop: true,
      tracks: [
        boneTrack('root', 'position', { 0: [0, 0, 0], 5: [0, 0.25, 1], 10: [0, 0, 2] }),
        methodTrack({ 5: 'foot' }),
      ],
    },
    wäve: {
      length: 6.5,
      tracks: [
        boneTrack('arm', 'rotation', { 0: turned([1, 0, 0], 0), 6: turned([1, 0, 0], 90) }),
        boneTrack('arm', 'scale', { 0: [1, 1, 1], 2.5: [-2, 2, 2] }, { interpolation: 'nearest' }),
        boneTrack('hips', 'position', { 0: [-30000, 30000, 0] }),
        valueTrack({ 2: 'high' }),
        {
          type: 'bezier',
          path: 'lamp:glow',
          keys: [
            { time: 0, value: 0.1, outHandle: [1, 0.3] },
            { time: 6, value: 1 },
          ],
        },
        { type: 'audio', path: 'voice', keys: [{ time: 1, stream: 'hello', startOffset: 3 }] },
      ],
    },
    both: { length: 12, tracks: [playTrack({ 2: 'wäve', 9: 'step' })] },
  },
  { rate: 30, defaults: { 'a:b': 'idle' }, rootMotion: { bone: 'root' } },
);
