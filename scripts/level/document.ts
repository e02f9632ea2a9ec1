import { type Accessor, Document, NodeIO, type Primitive, type TypedArray } from '@gltf-transform/core';
import type { BufferGeometry } from 'three';
import { mergeGeometries } from 'three/addons/utils/BufferGeometryUtils.js';
import { encodeStage } from 'tickback';
import { loadStage } from 'tickback/gltf';
import { CAPSULE } from '../../sample-game/src/coop/rules/yard.ts';
import { floats } from '../fighter/document.ts';
import { LIFT_PATH, levelMeshes, levelPoints } from './layout.ts';

/** The level as the bytes of a .glb file. It has no normals, so it is shaded flat. */
export function buildLevel(): Promise<Uint8Array> {
  const document = new Document();
  document.getRoot().getAsset().generator = 'Tickback';
  const buffer = document.createBuffer();
  const scene = document.createScene('Yard');
  document.getRoot().setDefaultScene(scene);
  const triples = (array: TypedArray): Accessor =>
    document.createAccessor().setType('VEC3').setArray(array).setBuffer(buffer);
  const primitive = ({ attributes: { position, color } }: BufferGeometry): Primitive => {
    const colours = Uint8Array.from(color.array, (part) => Math.round(Math.min(part, 1) * 255));
    return document
      .createPrimitive()
      .setAttribute('POSITION', triples(floats([...position.array])))
      .setAttribute('COLOR_0', triples(colours).setNormalized(true));
  };

  for (const [name, { blocks, at = [0, 0, 0] }] of Object.entries(levelMeshes())) {
    const mesh = document.createMesh().addPrimitive(primitive(mergeGeometries(blocks)));
    scene.addChild(document.createNode(name).setMesh(mesh).setTranslation([at[0], at[1], at[2]]));
  }
  for (const [name, { at, yaw = 0 }] of Object.entries(levelPoints())) {
    const [x, y, z, sin, cos] = floats([...at, Math.sin(yaw / 2), Math.cos(yaw / 2)]);
    scene.addChild(document.createNode(name).setTranslation([x, y, z]).setRotation([0, sin, 0, cos]));
  }
  return new NodeIO().writeBinary(document);
}

export async function bakeLevel(glb: Uint8Array): Promise<Uint8Array> {
  const platforms = { Lift: { path: LIFT_PATH, loop: true } };
  return encodeStage(await loadStage(glb, { exclude: ['Scenery'], platforms, fallHeight: -10, navigation: CAPSULE }));
}
