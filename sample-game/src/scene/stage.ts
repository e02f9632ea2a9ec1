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
import { HAZE, SUN_DIRECTION } from './blocks.ts';
import { courtShape, courtTexture, railing } from './court.ts';
import { landscape } from './landscape.ts';

/** Half the width of what the sun's shadows cover: the whole arena, seen corner to corner. */
const SHADOW_REACH = 8.5;
const SHADOW_PIXELS = { low: 1024, high: 2048 };

export interface Stage {
  readonly scene: Scene;
  update(camera: Camera): void;
  dispose(): void;
}

function baked(shape: BufferGeometry): Mesh<BufferGeometry, MeshBasicMaterial> {
  return new Mesh(shape, new MeshBasicMaterial({ vertexColors: true, toneMapped: false }));
}

function buildScenery(isLow: boolean): { fixed: Mesh[]; railings: BufferGeometry[] } {
  const court = new Mesh(courtShape(), new MeshLambertMaterial({ map: courtTexture(isLow ? 2 : 8) }));
  court.receiveShadow = true;
  const distance = landscape().map((shape, index) => Object.assign(baked(shape), { renderOrder: 1 + index }));
  return { fixed: [court, ...distance], railings: [0, 1, 2, 3].map(railing) };
}

/** Built once, and shared by every view. */
let scenery: ReturnType<typeof buildScenery> | undefined;

function createSun(isLow: boolean): DirectionalLight {
  const sun = new DirectionalLight(0xffd4a4, 3);
  sun.position.copy(SUN_DIRECTION).multiplyScalar(14);
  sun.castShadow = true;
  Object.assign(sun.shadow.camera, {
    left: -SHADOW_REACH,
    right: SHADOW_REACH,
    top: SHADOW_REACH,
    bottom: -SHADOW_REACH,
    far: 28,
  });
  sun.shadow.mapSize.setScalar(isLow ? SHADOW_PIXELS.low : SHADOW_PIXELS.high);
  sun.shadow.normalBias = 0.03;
  return sun;
}

export function createStage(isLow: boolean): Stage {
  scenery ??= buildScenery(isLow);
  const sun = createSun(isLow);
  // The sun is behind the fighters, so a second light goes round with the camera to show their faces.
  const fill = new DirectionalLight(0xfff0e6, 2.1);
  const railings = scenery.railings.map(baked);
  const scene = new Scene().add(sun, fill, new HemisphereLight(0xb4b0f4, 0x9a7068, 1.25), ...railings);
  scene.background = HAZE;
  scene.add(...scenery.fixed.map((mesh) => mesh.clone()));
  for (const { material } of railings) material.transparent = true;
  return {
    scene,
    update(camera) {
      fill.position.set(0.5, 0.15, 1).applyQuaternion(camera.quaternion);
      // A railing fades when the camera is outside it, where it would hide the fighters' legs.
      const { x, z } = camera.position;
      for (const [side, outward] of [-z, -x, z, x].entries()) {
        const opacity = 1 - MathUtils.smoothstep(outward, ARENA.wall, ARENA.wall + 1.5);
        Object.assign(railings[side].material, { opacity, visible: opacity > 0 });
      }
    },
    dispose() {
      sun.dispose();
      for (const { material } of railings) material.dispose();
    },
  };
}
