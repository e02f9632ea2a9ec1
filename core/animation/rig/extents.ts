import { unpackMotion } from '../clip/curves.ts';
import { restOfCurve } from '../clip/motion.ts';
import type { Rig } from './rig.ts';

/** For each bone, over the rest pose and every clip, in Q16.16: its longest local offset and its largest local scale. */
export function boneExtents({ skeleton, clips }: Rig): { offsets: Float64Array; scales: Float64Array } {
  const bones = skeleton.names.length;
  const offsets = new Float64Array(bones);
  const scales = new Float64Array(bones);
  const include = (curve: number, values: Int32Array): void => {
    const bone = Math.floor(curve / 3);
    for (let at = 0; at < values.length && curve % 3 !== 1; at += 3) {
      const [x, y, z] = [values[at], values[at + 1], values[at + 2]];
      if (curve % 3 === 0) offsets[bone] = Math.max(offsets[bone], Math.ceil(Math.sqrt(x * x + y * y + z * z)));
      else scales[bone] = Math.max(scales[bone], Math.abs(x), Math.abs(y), Math.abs(z));
    }
  };
  for (let curve = 0; curve < bones * 3; curve++) include(curve, restOfCurve(skeleton, curve));
  for (const { motion, length } of clips) {
    unpackMotion(motion, bones, length).forEach((curve, index) => {
      if (curve) include(index, curve.values);
    });
  }
  return { offsets, scales };
}
