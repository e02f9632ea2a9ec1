import { DirectionalLight, Fog, HemisphereLight, Mesh, MeshLambertMaterial, type Object3D, Scene } from 'three';
import type { LiveMatch } from 'tickback';
import { createDebugView, createWorldView } from 'tickback/render';
import type { App } from '../app.ts';
import { HAZE, SUN_DIRECTION } from '../scene/blocks.ts';
import { toVector } from '../scene/effects.ts';
import { PLAYER_COLOURS, simplify, wearColour } from '../scene/fighters.ts';
import type { Scope } from '../support/scope.ts';
import { settings } from '../support/settings.ts';
import { ShoulderCamera } from './camera.ts';
import { showCoopEffects } from './effects.ts';
import type { CoopAssets } from './load.ts';
import { showPickups } from './pickups.ts';
import { type CoopPad, type CoopState, HEROES, heroOf } from './rules/index.ts';
import type { Look } from './seat.ts';

/** One player's part of the screen. */
export interface Pane {
  readonly player: number;
  readonly look: Look;
  readonly element: HTMLElement;
}

const ENEMY_COLOUR = 0x5b2a86;
/** Half the width of what the sun's shadows cover: the whole yard, seen corner to corner. */
const SHADOW_REACH = 28;
/** A longer gap between drawings would fling particles further than they should go. */
const MAX_STEP_SECONDS = 0.1;
/** An actor whose head is this near to the camera is left out, since it would fill the picture. */
const TOO_NEAR = 1.1;

function createScene(scope: Scope, level: Object3D, isLow: boolean): Scene {
  const sun = scope.own(new DirectionalLight(0xffd4a4, 2.6));
  sun.position.copy(SUN_DIRECTION).multiplyScalar(45);
  sun.castShadow = true;
  const reach = SHADOW_REACH;
  Object.assign(sun.shadow.camera, { left: -reach, right: reach, top: reach, bottom: -reach, far: 90 });
  sun.shadow.mapSize.setScalar(isLow ? 1024 : 4096);
  sun.shadow.normalBias = isLow ? 0.08 : 0.03;
  // A second light, from the other side, tells apart the faces that are in shade.
  const fill = new DirectionalLight(0xd8d0ff, 0.9);
  fill.position.set(0.4, 0.3, 1);
  const material = scope.own(new MeshLambertMaterial({ vertexColors: true, flatShading: true }));
  level.traverse((node) => {
    if (!(node instanceof Mesh)) return;
    scope.own(node.geometry);
    Object.assign(node, { material, castShadow: node.name !== 'Scenery', receiveShadow: node.name !== 'Scenery' });
  });
  const scene = new Scene().add(level, sun, fill, new HemisphereLight(0xb4b0f4, 0x9a7068, 1.5));
  return Object.assign(scene, { background: HAZE, fog: new Fog(HAZE, 30, 130) });
}

/** Draws the yard once for each pane. Returns the function that does so. */
export function showCoopView(
  app: App,
  scope: Scope,
  { world, model: fighter, level }: CoopAssets,
  match: LiveMatch<CoopState, CoopPad>,
  panes: readonly Pane[],
): (seconds: number) => void {
  const isLow = app.display.isLow();
  const yard = level.scene.clone();
  const scene = createScene(scope, yard, isLow);
  const view = scope.own(
    createWorldView(match, {
      world,
      state: (state) => state,
      models: { hero: app.gltf, enemy: app.gltf },
      platforms: { Lift: yard.getObjectByName('Lift') as Object3D },
      shadows: true,
      onSpawn(model, { team, player }) {
        if (isLow) simplify(model);
        wearColour(model, team === HEROES ? PLAYER_COLOURS[player] : ENEMY_COLOUR);
      },
    }),
  );
  const debug = scope.own(createDebugView(view));
  scene.add(view.object, debug.object);
  const moveEffects = showCoopEffects(scope, match, view, fighter.arms.cross.tip);
  const movePickups = showPickups(scope, scene);
  const cameras = panes.map(() => new ShoulderCamera());

  function drawPane({ player, look, element }: Pane, camera: ShoulderCamera, seconds: number): void {
    const area = element.getBoundingClientRect();
    if (area.width < 1 || area.height < 1) return;
    // Until its hero has dropped in, a player looks from where that will be.
    const hero = view.actors.get(heroOf(match.state, player)?.id ?? 0);
    const feet = hero?.model.object.position ?? toVector(world.stage.points[`Start${player}`].position);
    camera.follow(feet, look, world.stageAt(match.state), area.width / area.height, seconds);
    for (const { model } of view.actors.values()) {
      const head = model.object.position.clone().setY(model.object.position.y + 0.8 * fighter.height);
      model.object.visible = head.distanceTo(camera.position) > TOO_NEAR;
    }
    app.display.draw(scene, camera, area);
  }

  return (seconds) => {
    view.update(seconds);
    moveEffects(Math.min(seconds, MAX_STEP_SECONDS));
    movePickups(match.state.pickups, seconds);
    const { skeleton, hitboxes, ik } = settings;
    Object.assign(debug, { skeleton, hitboxes, ik }).update();
    for (const [index, pane] of panes.entries()) drawPane(pane, cameras[index], seconds);
  };
}
