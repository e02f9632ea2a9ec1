import { MathUtils, PerspectiveCamera, Vector3 } from 'three';
import { fx, type Stage, vec3 } from 'tickback';
import { SHOULDER, shoulderOf } from './rules/index.ts';
import type { Look } from './seat.ts';

/** Metres behind the shoulder. */
const DISTANCE = 3.6;
/** How quickly it backs out again after a wall has pushed it in, and rises with a stair. */
const BACK_RATE = 5;
const RISE_RATE = 18;
/** The field of view across the picture's shorter side, in degrees. */
const FIELD_OF_VIEW = 58;

/** Looks over a hero's shoulder, along the line that its shots take. It never goes into a wall. */
export class ShoulderCamera extends PerspectiveCamera {
  #distance = DISTANCE;
  #height: number | undefined;

  constructor() {
    super(FIELD_OF_VIEW, 1, 0.1, 300);
  }

  follow(feet: Vector3, { yaw, pitch }: Look, stage: Stage, aspect: number, seconds: number): void {
    this.#height = MathUtils.damp(this.#height ?? feet.y, feet.y, RISE_RATE, seconds);
    const shoulder = shoulderOf(vec3.from(feet.x, this.#height, feet.z), fx.from(yaw), stage);
    const back = new Vector3().setFromSphericalCoords(-1, Math.PI / 2 - pitch, yaw);
    const reach = vec3.from(back.x * DISTANCE, back.y * DISTANCE, back.z * DISTANCE);
    // A smaller sphere than the shoulder's, which may be touching a wall.
    const free = DISTANCE * fx.toNumber(stage.sweep(shoulder, fx.from(SHOULDER.clearance * 0.8), reach) ?? fx.ONE);
    this.#distance = Math.min(free, MathUtils.damp(this.#distance, free, BACK_RATE, seconds));
    this.position.fromArray(vec3.toNumbers(shoulder)).addScaledVector(back, this.#distance);
    this.rotation.set(pitch, yaw + Math.PI, 0, 'YXZ');

    const halfHeight = Math.tan(MathUtils.degToRad(FIELD_OF_VIEW / 2)) / Math.min(1, aspect);
    this.fov = 2 * MathUtils.radToDeg(Math.atan(halfHeight));
    this.aspect = aspect;
    this.updateProjectionMatrix();
  }
}
