import {
  AdditiveBlending,
  CanvasTexture,
  Group,
  IcosahedronGeometry,
  Mesh,
  MeshBasicMaterial,
  type Object3D,
  Sprite,
  SpriteMaterial,
  Vector3,
} from 'three';
import { fx, type Vec3 } from 'tickback';
import { playEffects, type WorldView } from 'tickback/render';
import type { FightMatch } from '../app.ts';
import { type Effect, FighterActed, HitLanded } from '../rules/index.ts';
import type { Scope } from '../support/scope.ts';
import type { FightCamera } from './camera.ts';
import { type Burst, Particles } from './particles.ts';

const FIRE = [0xffffff, 0xffe066, 0xff8a2a];
export const ICE = [0xffffff, 0x9fe4ff, 0x48a8ff];
export const SPARKS: Burst = { count: 16, colours: FIRE, size: 0.02, stretch: 6, speed: 7, life: 0.35, gravity: 5 };
export const FLASH: Burst = { count: 9, colours: [0xffffff, 0xfff2b0], size: 0.04, stretch: 9, speed: 1, life: 0.17 };
const DUST: Burst = {
  count: 8,
  colours: [0xe8cdb4, 0xcfb2a4],
  size: 0.1,
  speed: 2.6,
  life: 0.5,
  flat: true,
  gravity: -0.8,
};
const FLAME: Burst = { count: 1, colours: [0x62d0ff], size: 0.13, speed: 1.6, life: 0.3, gravity: -3 };
const FLAMES_A_SECOND = 90;

/** `shake` is in metres. */
const HITS = {
  blocked: { shake: 0.01, bursts: [{ ...SPARKS, colours: ICE, count: 12, speed: 4.5 }] },
  hit: { shake: 0.03, bursts: [SPARKS, FLASH] },
  knockDown: {
    shake: 0.07,
    bursts: [
      { ...SPARKS, count: 30, speed: 10 },
      { ...FLASH, size: 0.06 },
    ],
  },
  ko: {
    shake: 0.14,
    bursts: [
      { ...SPARKS, count: 60, speed: 13, life: 0.8 },
      { ...FLASH, size: 0.09, life: 0.4 },
    ],
  },
};

const PUFFS: Partial<Record<Effect, Burst>> = {
  jump: DUST,
  land: DUST,
  dodge: DUST,
  fall: { ...DUST, count: 22, size: 0.16, speed: 5.5, life: 0.7 },
};

export function toVector({ x, y, z }: Vec3): Vector3 {
  return new Vector3(fx.toNumber(x), fx.toNumber(y), fx.toNumber(z));
}

export function createFireball(): Object3D {
  const canvas = Object.assign(document.createElement('canvas'), { width: 64, height: 64 });
  const pen = canvas.getContext('2d') as CanvasRenderingContext2D;
  const gradient = pen.createRadialGradient(32, 32, 0, 32, 32, 32);
  for (const [index, colour] of ['#fff', '#38b0ff', '#04285a', '#000'].entries())
    gradient.addColorStop(index / 3, colour);
  pen.fillStyle = gradient;
  pen.fillRect(0, 0, 64, 64);
  const glow = new Sprite(
    new SpriteMaterial({ map: new CanvasTexture(canvas), blending: AdditiveBlending, depthTest: false }),
  );
  glow.scale.setScalar(1.3);
  const core = new Mesh(
    new IcosahedronGeometry(0.17, 1).scale(1, 1, 1.35),
    new MeshBasicMaterial({ color: 0xe4f8ff, toneMapped: false }),
  );
  core.castShadow = true;
  return new Group().add(core, glow);
}

/** Sparks, dust and shaking. What a rollback cancels vanishes. Returns the function that moves them on. */
export function showEffects(
  scope: Scope,
  match: FightMatch,
  view: WorldView,
  camera: FightCamera,
): (seconds: number) => void {
  const particles = scope.own(new Particles());
  view.object.add(particles);
  const reducedMotion = matchMedia('(prefers-reduced-motion: reduce)');
  const stopHits = playEffects(
    match,
    HitLanded,
    ({ point, result }) => {
      if (!reducedMotion.matches) camera.shake = HITS[result].shake;
      const stops = HITS[result].bursts.map((burst) => particles.emit(burst, toVector(point)));
      return () => stops.map((stop) => stop());
    },
    { identity: ({ target, result }) => [target, result] },
  );
  const stopPuffs = playEffects(
    match,
    FighterActed,
    ({ effect, position }) => PUFFS[effect] && particles.emit(PUFFS[effect], toVector(position)),
    { identity: ({ player, effect }) => [player, effect] },
  );
  scope.defer(stopHits);
  scope.defer(stopPuffs);
  return (seconds) => {
    const count = Math.floor(seconds * FLAMES_A_SECOND + Math.random());
    for (const { object } of view.projectiles.values()) particles.emit({ ...FLAME, count }, object.position);
    particles.update(seconds);
  };
}
