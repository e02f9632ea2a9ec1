import {
  type BufferGeometry,
  type Camera,
  DirectionalLight,
  HemisphereLight,
  MathUtils,
  Mesh,
  MeshBasicMaterial,
  MeshLambertMaterial,
  Scene,
} from 'three';
import { ARENA } from '../rules/index.ts';
import { SUN_DIRECTION } from './blocks.ts';
import { courtShape, courtTexture, railing } from './court.ts';
import { landscape } from './landscape.ts';

/** Half the width of what the sun's shadows cover: the whole arena, seen corner to corner. */
const SHADOW_REACH = 8.5;
const SHADOW_PIXELS = 1536;

export interface Stage {
  readonly scene: Scene;
  update(camera: Camera): void;
  dispose(): void;
}

function baked(shape: BufferGeometry): Mesh<BufferGeometry, MeshBasicMaterial> {
  return new Mesh(shape, new MeshBasicMaterial({ vertexColors: true, toneMapped: false }));
}

function buildScenery(): { fixed: Mesh[]; railings: BufferGeometry[] } {
  const court = new Mesh(courtShape(), new MeshLambertMaterial({ map: courtTexture() }));
  court.receiveShadow = true;
  const distance = baked(landscape());
  distance.renderOrder = 1;
  return { fixed: [court, distance], railings: [0, 1, 2, 3].map(railing) };
}

/** Built once, and shared by every view. */
let scenery: ReturnType<typeof buildScenery> | undefined;

function createSun(): DirectionalLight {
  const sun = new DirectionalLight(0xffc890, 3);
  sun.position.copy(SUN_DIRECTION).multiplyScalar(14);
  sun.castShadow = true;
  Object.assign(sun.shadow.camera, {
    left: -SHADOW_REACH,
    right: SHADOW_REACH,
    top: SHADOW_REACH,
    bottom: -SHADOW_REACH,
    far: 28,
  });
  sun.shadow.mapSize.setScalar(SHADOW_PIXELS);
  sun.shadow.normalBias = 0.03;
  return sun;
}

export function createStage(): Stage {
  scenery ??= buildScenery();
  const sun = createSun();
  // The sun is behind the fighters, so a second light goes round with the camera to show their faces.
  const fill = new DirectionalLight(0xffe6dc, 1.7);
  const railings = scenery.railings.map(baked);
  const scene = new Scene().add(sun, fill, new HemisphereLight(0xa89cf0, 0x8a5a50, 1.1), ...railings);
  scene.add(...scenery.fixed.map((mesh) => mesh.clone()));
  for (const { material } of railings) material.transparent = true;
  return {
    scene,
    update(camera) {
      fill.position.set(0.5, 0.15, 1).applyQuaternion(camera.quaternion);
      // A railing fades when the camera is outside it, where it would hide the fighters' legs.
      const { x, z } = camera.position;
      for (const [side, outward] of [-z, -x, z, x].entries())
        railings[side].material.opacity = 1 - 0.85 * MathUtils.smoothstep(outward, ARENA.wall, ARENA.wall + 1.5);
    },
    dispose() {
      sun.dispose();
      for (const { material } of railings) material.dispose();
    },
  };
}
