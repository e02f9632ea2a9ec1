import {
  type Box3,
  DirectionalLight,
  GridHelper,
  Group,
  HemisphereLight,
  Mesh,
  PerspectiveCamera,
  PlaneGeometry,
  Scene,
  ShadowMaterial,
  Sphere,
  Vector3,
  WebGLRenderer,
} from 'three';
import { OrbitControls } from 'three/addons/controls/OrbitControls.js';

/** A lit floor, and a camera that orbits. */
export interface Stage {
  readonly scene: Scene;
  readonly camera: PerspectiveCamera;
  /** Puts the floor under these bounds, and the camera on them. */
  frame(bounds: Box3): void;
  dispose(): void;
}

const FIELD_OF_VIEW = 35;
const FLOOR_SIZE = 6;
/** A longer gap between drawings is a pause. */
const MAX_SECONDS = 0.1;

/** Fills `view` with a canvas, or throws if there is no WebGL. `update` returns whether it changed the scene. */
export function createStage(view: HTMLElement, update: (seconds: number) => boolean): Stage {
  const renderer = new WebGLRenderer({ antialias: true, alpha: true });
  renderer.shadowMap.enabled = true;
  renderer.setPixelRatio(Math.min(2, devicePixelRatio));
  view.prepend(renderer.domElement);

  const camera = new PerspectiveCamera(FIELD_OF_VIEW, 1, 0.05, 200);
  const orbit = new OrbitControls(camera, renderer.domElement);
  Object.assign(orbit, { minDistance: 0.5, maxDistance: 30 });
  const sun = new DirectionalLight(0xfff2df, 2.4);
  sun.position.set(2, 5, 4);
  sun.castShadow = true;
  sun.shadow.normalBias = 0.03;
  Object.assign(sun.shadow.camera, { left: -2, right: 2, top: 2.5, bottom: -1.5 });
  const grid = new GridHelper(FLOOR_SIZE, 12, 0x66708a, 0x39425a);
  const shade = new Mesh(
    new PlaneGeometry(FLOOR_SIZE, FLOOR_SIZE),
    new ShadowMaterial({ opacity: 0.35, depthWrite: false }),
  );
  shade.rotation.x = -Math.PI / 2;
  shade.receiveShadow = true;
  const floor = new Group().add(grid, shade, sun, sun.target);
  const scene = new Scene().add(floor, new HemisphereLight(0xdfe9ff, 0x4a4238, 1.6));

  let viewChanged = true;
  const redraw = (): void => {
    viewChanged = true;
  };
  orbit.addEventListener('change', redraw);
  renderer.domElement.addEventListener('webglcontextrestored', redraw);
  const resizing = new ResizeObserver(() => {
    renderer.setSize(view.clientWidth, view.clientHeight, false);
    camera.aspect = view.clientWidth / Math.max(1, view.clientHeight);
    // The field of view is vertical, so a tall view would cut off the sides.
    camera.zoom = Math.min(1, camera.aspect);
    camera.updateProjectionMatrix();
    redraw();
  });
  resizing.observe(view);
  let lastMs = performance.now();
  renderer.setAnimationLoop((nowMs) => {
    camera.updateMatrixWorld();
    const sceneChanged = update(Math.max(0, Math.min(MAX_SECONDS, (nowMs - lastMs) / 1000)));
    lastMs = nowMs;
    if (sceneChanged || viewChanged) renderer.render(scene, camera);
    viewChanged = false;
  });

  return {
    scene,
    camera,
    frame(bounds) {
      const { center, radius } = bounds.getBoundingSphere(new Sphere());
      const distance = Math.max(1, radius) / Math.sin((FIELD_OF_VIEW * Math.PI) / 360);
      floor.position.set(center.x, bounds.min.y, center.z);
      orbit.target.copy(center);
      camera.position.copy(new Vector3(-0.45, 0.25, 1).setLength(distance).add(center));
      orbit.update();
    },
    dispose() {
      resizing.disconnect();
      renderer.setAnimationLoop(null);
      for (const part of [orbit, grid, sun, shade.geometry, shade.material, renderer]) part.dispose();
      // A page may hold only a few contexts, and would otherwise keep this one until it is collected.
      renderer.forceContextLoss();
    },
  };
}
