import draco3d from 'draco3dgltf';
import { BufferGeometry, Float32BufferAttribute } from 'three';

/** In place of three.js's DRACOLoader, which needs a worker. It reads one value at a time, unlike the code under test. */
export const dracoLoader = {
  preload() {},
  async decodeDracoFile(bytes, done, attributeIds) {
    const draco = await draco3d.createDecoderModule();
    const [decoder, mesh] = [new draco.Decoder(), new draco.Mesh()];
    const [values, face] = [new draco.DracoFloat32Array(), new draco.DracoInt32Array()];
    decoder.DecodeArrayToMesh(new Int8Array(bytes), bytes.byteLength, mesh);
    decoder.GetAttributeFloatForAllPoints(mesh, decoder.GetAttributeByUniqueId(mesh, attributeIds.position), values);
    const positions = Array.from({ length: values.size() }, (_, at) => values.GetValue(at));
    const indices = Array.from({ length: mesh.num_faces() }, (_, at) => {
      decoder.GetFaceFromMesh(mesh, at, face);
      return [0, 1, 2].map((corner) => face.GetValue(corner));
    });
    done(
      new BufferGeometry().setAttribute('position', new Float32BufferAttribute(positions, 3)).setIndex(indices.flat()),
    );
  },
};

/** Triangles as Draco data, whose positions are its attribute 0. */
export async function packDraco(positions: number[], indices: number[]) {
  const draco = await draco3d.createEncoderModule();
  const [builder, mesh, data] = [new draco.MeshBuilder(), new draco.Mesh(), new draco.DracoInt8Array()];
  builder.AddFacesToMesh(mesh, indices.length / 3, new Uint32Array(indices));
  builder.AddFloatAttribute(mesh, draco.POSITION, positions.length / 3, 3, new Float32Array(positions));
  const length = new draco.ExpertEncoder(mesh).EncodeToDracoBuffer(false, data);
  return Uint8Array.from({ length }, (_, at) => data.GetValue(at));
}
