import { readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { MeshoptDecoder } from 'meshoptimizer/decoder';
import { AnimationMixer, Box3, Group, LoopOnce, Vector3 } from 'three';
import { GLTFLoader } from 'three/examples/jsm/loaders/GLTFLoader.js';
import { createPose, fx, type Rig, readBone, sampleClip, toModelSpace, vec3 } from 'tickback';
import { dracoLoader } from './draco.ts';
import { packGlb } from './make-gltf.ts';

/** A file's JSON, and all its buffers as one. */
export function unpack(file: string | Buffer) {
  const bytes = typeof file === 'string' ? readFileSync(file) : file;
  if (bytes.toString('latin1', 0, 4) === 'glTF') {
    const end = 20 + bytes.readUInt32LE(12);
    return { json: JSON.parse(bytes.toString('utf8', 20, end)), bin: bytes.subarray(end + 8) };
  }
  const json = JSON.parse(bytes.toString());
  let bin = Buffer.alloc(0);
  const starts = json.buffers.map(({ uri }) => {
    const start = bin.length;
    if (!uri) return start;
    const data = uri.startsWith('data:')
      ? Buffer.from(uri.split(',')[1], 'base64')
      : readFileSync(join(dirname(file as string), uri));
    bin = Buffer.concat([bin, data, Buffer.alloc(-data.length & 3)]);
    return start;
  });
  for (const span of json.bufferViews.flatMap((view) => [view, ...Object.values(view.extensions ?? {})])) {
    Object.assign(span, { buffer: 0, byteOffset: starts[span.buffer] + (span.byteOffset ?? 0) });
  }
  return { json: { ...json, buffers: [{ byteLength: bin.length }] }, bin };
}

/** Loads a file with three.js, without its images and with a name of its own for each node. */
export async function loadInThree(file: string | Buffer) {
  const { json, bin } = unpack(file);
  const nodes = json.nodes.map((node, index) => ({ ...node, name: `n${index}` }));
  const bare = { ...json, nodes, images: undefined, textures: undefined, materials: json.materials?.map(() => ({})) };
  const glb = new Uint8Array(packGlb({ json: bare, bin }));
  const gltf = await new GLTFLoader()
    .setMeshoptDecoder(MeshoptDecoder)
    .setDRACOLoader(dracoLoader)
    .parseAsync(glb.buffer, '');
  const objects = await gltf.parser.getDependencies('node');
  const root = new Group().add(new Group(), ...gltf.scenes, ...objects.filter((object) => !object.parent));
  return { root, objects, animations: gltf.animations };
}

/** Calls `visit` after three.js has posed each whole frame of a clip. */
export function playInThree({ root, animations }, clip: number, visit: (frame: number) => void, rate = 60) {
  const mixer = new AnimationMixer(root);
  const action = mixer.clipAction(animations[clip]).setLoop(LoopOnce, 1);
  action.clampWhenFinished = true;
  for (let frame = 0; frame <= animations[clip].duration * rate + 1e-4; frame++) {
    action.reset().play();
    mixer.setTime(frame / rate);
    root.updateMatrixWorld(true);
    visit(frame);
  }
  mixer.stopAllAction();
}

/**
 * The farthest that any bone is from where three.js has it, as a share of the model's size in that clip. The size is the
 * longest side of the box round the joints and animated nodes, which is no larger than that of their meshes.
 */
export async function errorAgainstThree(rig: Rig, file: string | Buffer, leastSize = 0) {
  const three = await loadInThree(file);
  const [local, model] = [createPose(rig.skeleton), createPose(rig.skeleton)];
  const [theirs, ours] = [new Vector3(), new Vector3()];
  let worst = 0;
  for (const clip of rig.clips) {
    let [frames, size, error] = [0, leastSize, 0];
    const compare = (frame) => {
      frames++;
      sampleClip(rig, clip, fx.from(frame), local);
      toModelSpace(rig.skeleton, local, model);
      const box = new Box3();
      rig.origin.bones.forEach(({ node, role }, bone) => {
        theirs.setFromMatrixPosition(three.objects[node].matrixWorld);
        ours.fromArray(vec3.toNumbers(readBone(model, bone).position)).divideScalar(rig.origin.scale);
        error = Math.max(error, ours.distanceTo(theirs));
        if (role !== 'ancestor') box.expandByPoint(theirs);
      });
      size = Math.max(size, ...box.getSize(theirs).toArray());
    };
    playInThree(three, clip.index, compare, rig.rate);
    if (frames !== fx.toInt(clip.length) + 1) throw new Error(`three.js has ${frames} frames in ${clip.name}`);
    worst = Math.max(worst, error / size);
  }
  return worst;
}
