import { MathUtils, PerspectiveCamera, Vector3 } from 'three';

/** The lens, as the tangent of half the angle that it sees from top to bottom of the frame. */
const LENS = 0.25;
/** From further away the scenery would get in the way, so the lens widens instead. */
const FURTHEST = 8.5;
/** Metres kept clear beside the fighters, enough for one who is lying down; and above and below them. */
const MARGIN = { side: 1.05, vertical: 0.25 };
/** How far it looks down, as metres of height for each metre of distance. */
const TILT = 0.13;
/** Rates of easing. It backs off quickly, so that nobody leaves the frame, and closes in slowly. */
const EASE = { follow: 9, turn: 14, out: 14, in: 2.5, shake: 9 };

/** What to frame. */
export interface Shot {
  /** Where the fighters' feet are. */
  readonly feet: readonly Vector3[];
  readonly height: number;
  readonly yaw: number;
  /** When it changes, the camera jumps. */
  readonly cutKey: string;
}

const middle = new Vector3();
const offset = new Vector3();
const UP = new Vector3(0, 1, 0);

/** Keeps both fighters inside a frame of any shape. */
export class FightCamera extends PerspectiveCamera {
  /** In metres. Set it on a hit; it dies away. */
  shake = 0;
  readonly #target = new Vector3();
  #yaw = 0;
  #halfHeight = 0;
  #cutKey = '';

  /** `frame` is the part of `view` that menus and the HUD leave free. */
  follow({ feet: [a, b], height, yaw, cutKey }: Shot, view: DOMRect, frame: DOMRect, seconds: number): void {
    const ease = (rate: number): number => (cutKey === this.#cutKey ? 1 - Math.exp(-rate * seconds) : 1);
    this.#yaw += (MathUtils.euclideanModulo(yaw - this.#yaw + Math.PI, 2 * Math.PI) - Math.PI) * ease(EASE.turn);
    middle.lerpVectors(a, b, 0.5).y += height / 2;
    this.#target.lerp(middle, ease(EASE.follow));

    const aspect = frame.width / frame.height;
    const halfHeight = Math.max(this.#halfHeightFor(a, height, aspect), this.#halfHeightFor(b, height, aspect));
    this.#halfHeight += (halfHeight - this.#halfHeight) * ease(halfHeight > this.#halfHeight ? EASE.out : EASE.in);
    this.#cutKey = cutKey;

    const distance = Math.min(FURTHEST, this.#halfHeight / LENS);
    this.position.set(Math.sin(this.#yaw), TILT, Math.cos(this.#yaw)).multiplyScalar(distance).add(this.#target);
    this.lookAt(this.#target);
    this.shake *= 1 - ease(EASE.shake);
    if (seconds > 0) this.position.addScaledVector(offset.randomDirection(), this.shake);
    this.fov = 2 * MathUtils.radToDeg(Math.atan(this.#halfHeight / distance));
    this.setViewOffset(frame.width, frame.height, view.x - frame.x, view.y - frame.y, view.width, view.height);
  }

  /** Half the height, in metres at the target, of a frame that holds this fighter. */
  #halfHeightFor(feet: Vector3, height: number, aspect: number): number {
    const { x, y, z } = offset.subVectors(feet, this.#target).applyAxisAngle(UP, -this.#yaw);
    const flat = Math.max((Math.abs(x) + MARGIN.side) / aspect, Math.max(-y, y + height) + MARGIN.vertical);
    // A fighter who is nearer than the target looks larger.
    const near = MathUtils.clamp(z, 0, FURTHEST * 0.7);
    return Math.max(flat + near * LENS, flat / (1 - near / FURTHEST));
  }
}
