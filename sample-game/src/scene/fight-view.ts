import { fx } from 'tickback';
import { createDebugView, createWorldView } from 'tickback/render';
import type { App, FightMatch } from '../app.ts';
import type { Fight, FightState } from '../rules/index.ts';
import type { Scope } from '../support/scope.ts';
import { settings } from '../support/settings.ts';
import { box } from '../ui/fields.ts';
import { FightCamera } from './camera.ts';
import { createFireball, showEffects } from './effects.ts';
import { framedPlace, PLAYER_COLOURS, simplify, wearColour } from './fighters.ts';
import { SKY_RADIUS } from './landscape.ts';
import { createStage } from './stage.ts';

/** A longer gap between drawings would fling particles further than they should go. */
const MAX_STEP_SECONDS = 0.1;

export interface FightView {
  /** The scene shows behind it. The fighters are kept inside its `.frame`, which the style sheet places. */
  readonly element: HTMLElement;
  /** `speed` slows, hurries or stops the particles along with the match. */
  draw(seconds: number, speed?: number): void;
}

/** Changes whenever the fighters are put back on their marks. */
function cutKeyOf({ phase, round }: FightState): string {
  return phase === 'choose' || phase === 'matchOver' ? phase : `round ${round}`;
}

/**
 * Draws a match of any kind in a new element of `parent`. A `fadeSeconds` of 0 shows its rollbacks raw, and
 * `fight` is for a match under older rules.
 */
export function showFightView(
  app: App,
  scope: Scope,
  match: FightMatch,
  parent: HTMLElement,
  { fadeSeconds, fight = app.fight }: { readonly fadeSeconds?: number; readonly fight?: Fight } = {},
): FightView {
  const frame = box('frame');
  const element = scope.show(parent, box('arena', frame));
  const isLow = app.display.isLow();
  const stage = scope.own(createStage(isLow));
  const camera = new FightCamera(30, 1, 0.5, 2 * SKY_RADIUS);
  const view = scope.own(
    createWorldView(match, {
      world: fight.world,
      state: (state) => state,
      models: { fighter: app.gltf },
      projectiles: { fireball: createFireball() },
      shadows: true,
      fadeSeconds,
      onSpawn(model, { player }) {
        if (isLow) simplify(model);
        wearColour(model, PLAYER_COLOURS[player]);
      },
    }),
  );
  const debug = scope.own(createDebugView(view));
  const moveEffects = showEffects(scope, match, view, camera);
  stage.scene.add(view.object, debug.object);
  app.match = match;

  return {
    element,
    draw(seconds, speed = 1) {
      const { state } = match;
      element.dataset.phase = state.phase;
      view.update(seconds);
      moveEffects(Math.min(seconds * speed, MAX_STEP_SECONDS));
      const { skeleton, hitboxes, ik } = settings;
      Object.assign(debug, { skeleton, hitboxes, ik }).update();

      const [area, framed] = [element.getBoundingClientRect(), frame.getBoundingClientRect()];
      if (framed.width < 1 || framed.height < 1) return;
      const feet = [...view.actors.values()].map(({ model }) => framedPlace(model, fight.model));
      const shot = { feet, height: fight.model.height, yaw: fx.toNumber(state.viewYaw), cutKey: cutKeyOf(state) };
      camera.follow(shot, area, framed, seconds);
      stage.update(camera);
      app.display.draw(stage.scene, camera, area);
    },
  };
}
