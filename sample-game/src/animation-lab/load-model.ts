import { Box3, LoadingManager, type Object3D, Vector3 } from 'three';
import { MeshoptDecoder } from 'three/addons/libs/meshopt_decoder.module.js';
import { type GLTF, GLTFLoader } from 'three/addons/loaders/GLTFLoader.js';
import type { Rig } from 'tickback';
import { type AddedFile, type ImportReport, importRig } from 'tickback/gltf';
import { createModel, type Model } from 'tickback/render';

/** A file, loaded both as a rig and as a three.js model. */
export interface LoadedModel {
  readonly rig: Rig;
  readonly model: Model;
  /** Around the model at rest. */
  readonly bounds: Box3;
  readonly report: ImportReport;
}

/** Every model is scaled to this many metres, so that one camera and one set of IK tolerances suit them all. */
const SIZE = 1.8;

async function loadMeshes(bytes: ArrayBuffer): Promise<GLTF> {
  // A file can name images anywhere on the web. Only those inside it are loaded.
  const manager = new LoadingManager().setURLModifier((url) => (/^(blob|data):/.test(url) ? url : 'data:,'));
  try {
    return await new GLTFLoader(manager).setMeshoptDecoder(MeshoptDecoder).parseAsync(bytes, '');
  } catch (error) {
    if (!/DRACO|KTX2/.test(String(error))) throw error;
    throw new Error('it uses Draco or KTX2 compression, which this page has no decoder for; export it without');
  }
}

function measure(scene: Object3D): Box3 {
  scene.updateMatrixWorld(true);
  const bounds = new Box3().setFromObject(scene, true);
  if (bounds.isEmpty()) scene.traverse((node) => bounds.expandByPoint(node.getWorldPosition(new Vector3())));
  return bounds;
}

/** A model with the clips of the files in `add` after its own. Throws an error that says what is wrong with a bad file. */
export async function loadModel(bytes: ArrayBuffer, add: readonly AddedFile[] = []): Promise<LoadedModel> {
  // The importer goes first, without the clips, since its errors are the clearer ones.
  await importRig(bytes, { clips: [], scale: 'fit' });
  const gltf = await loadMeshes(bytes);
  const longestSide = Math.max(...measure(gltf.scene).getSize(new Vector3()));
  const reports: ImportReport[] = [];
  const scale = longestSide > 0 ? SIZE / longestSide : 1;
  const rig = await importRig(bytes, { scale, add, onReport: (report) => reports.push(report) });
  const model = createModel(rig, { model: gltf, shadows: true });
  return { rig, model, bounds: measure(model.object), report: reports[0] };
}
