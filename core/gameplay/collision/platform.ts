import { clamp, type Fx, mod, narrow, type Real, ZERO } from '../../base/math/scalar.ts';
import { PI, wrapAngle } from '../../base/math/trigonometry.ts';
import type { Triple, Vec3 } from '../../base/math/types.ts';
import * as vec3 from '../../base/math/vec3.ts';
import {
  requireFields,
  requireFlag,
  requireInteger,
  requireList,
  requireReal,
  requireVec3,
} from '../../base/support/checks.ts';
import type { StageMesh } from './mesh.ts';
import { compileShapes, type Shapes } from './shapes.ts';
import type { StageSolid } from './solids.ts';

/** One leg of a platform's path. With only `frames` it is a wait. */
export interface PlatformLeg {
  /** How long it takes. */
  readonly frames: number;
  /** Where it ends, from the platform's `position`, along the world's axes. Default: where the last leg ended. */
  readonly offset?: Triple;
  /** How far from its `yaw` the platform has turned at the end. Default: as far as after the last leg. */
  readonly turn?: Real;
}

/** A part of a stage that moves, and turns about y: a lift, a door, a turntable. */
export interface PlatformDefinition {
  /** Its shapes, in its own space. It turns about the origin of that. */
  readonly solids?: readonly StageSolid[];
  readonly meshes?: readonly StageMesh[];
  /** Where it starts. Default [0, 0, 0]. */
  readonly position?: Triple;
  /** Default 0. */
  readonly yaw?: Real;
  /** Without a path, the game moves it through its `velocity` and `spin`. */
  readonly path?: readonly PlatformLeg[];
  /** Whether the path repeats, in which case it must end where it starts. Default false. */
  readonly loop?: boolean;
  /** Its first `speed` along the path. Default 1. */
  readonly speed?: Real;
  /** Its first `spin`, if it has no path. Default 0. */
  readonly spin?: Real;
}

/** All that changes in one platform. */
export interface Platform {
  position: Vec3;
  yaw: Fx;
  /** Metres a frame. Set it to move a platform that has no path. On a path, it is the last step's move. */
  velocity: Vec3;
  /** Radians a frame, likewise. */
  spin: Fx;
  /** How far along its path it is, in frames. */
  time: Fx;
  /** What each step adds to `time`: 1 goes on, 0 stops and -1 goes back. */
  speed: Fx;
}

/** Where a path has got to at a time. The yaw is not wrapped, so that a leg may turn any number of times. */
interface PathKey {
  readonly time: Fx;
  readonly position: Vec3;
  readonly yaw: Fx;
}

/** A compiled platform. A stage's hash covers the names of these fields, so they can't change. */
export interface PlatformKind {
  readonly name: string;
  readonly shapes: Shapes;
  /** The first is its start. It is the only one if there is no path. */
  readonly keys: readonly PathKey[];
  readonly loop: boolean;
  readonly speed: Fx;
  readonly spin: Fx;
}

/** The longest path. Its time is in fixed point, with room to add a speed. */
const MAX_FRAMES = 16384;
/** How far from a whole number of turns a loop may end: 0.1°, which admits 6.283 for one turn. */
const LOOP_SLACK = 114;

function compileKeys(what: string, { position = [0, 0, 0], yaw = 0, path = [] }: PlatformDefinition): PathKey[] {
  const start = {
    time: ZERO,
    position: requireVec3(`the position of ${what}`, position),
    yaw: requireReal(`the yaw of ${what}`, yaw),
  };
  const keys: PathKey[] = [start];
  requireList(`the path of ${what}`, path);
  for (const [index, leg] of path.entries()) {
    const name = `${what}.path[${index}]`;
    requireFields(name, leg, ['frames', 'offset', 'turn']);
    const last = keys[index];
    const frames = last.time / 65536 + requireInteger(`the frames of ${name}`, leg.frames, 1, MAX_FRAMES);
    if (frames > MAX_FRAMES)
      throw new RangeError(`the path of ${what} may take ${MAX_FRAMES} frames in all, and no more`);
    const { offset, turn } = leg;
    keys.push({
      time: (frames * 65536) as Fx,
      position:
        offset === undefined ? last.position : vec3.add(start.position, requireVec3(`the offset of ${name}`, offset)),
      yaw: turn === undefined ? last.yaw : narrow(start.yaw + requireReal(`the turn of ${name}`, turn), 'defineStage'),
    });
  }
  return keys;
}

function isClosed(keys: readonly PathKey[]): boolean {
  const [first, last] = [keys[0], keys[keys.length - 1]];
  const turn = wrapAngle(narrow(last.yaw - first.yaw, 'defineStage'));
  return vec3.equals(first.position, last.position) && Math.abs(turn) <= LOOP_SLACK;
}

export function compilePlatform(name: string, what: string, definition: PlatformDefinition): PlatformKind {
  requireFields(what, definition, ['solids', 'meshes', 'position', 'yaw', 'path', 'loop', 'speed', 'spin']);
  const shapes = compileShapes(`${what}.`, definition.solids, definition.meshes);
  if (shapes.prisms.length + shapes.meshes.length + shapes.tops.length === 0)
    throw new TypeError(`${what} needs solids or meshes, such as solids: [{ type: 'box', position, size }]`);
  const keys = compileKeys(what, definition);
  const loop = requireFlag(`the loop of ${what}`, definition.loop ?? false);
  if (loop && !isClosed(keys))
    throw new Error(`${what} loops, so its path must end where it starts; add { frames, offset: [0, 0, 0], turn: 0 }`);
  const spin = requireReal(`the spin of ${what}`, definition.spin ?? 0, -PI / 65536, PI / 65536);
  if (spin !== 0 && keys.length > 1)
    throw new Error(`${what} has a path, so it can't have a spin; give its legs a turn`);
  return { name, shapes, keys, loop, spin, speed: requireReal(`the speed of ${what}`, definition.speed ?? 1) };
}

export function createPlatform({ keys: [{ position, yaw }], speed, spin }: PlatformKind): Platform {
  return { position: vec3.copy(position), yaw: wrapAngle(yaw), velocity: vec3.zero(), spin, time: ZERO, speed };
}

/** A platform after one more step, if nothing is in its way. */
export function advancePlatform({ keys, loop }: PlatformKind, platform: Platform): Platform {
  const { position, velocity, spin, speed } = platform;
  if (keys.length === 1) {
    const yaw = wrapAngle(narrow(platform.yaw + spin, 'platform'));
    return { position: vec3.add(position, velocity), yaw, velocity, spin, time: platform.time, speed };
  }
  const length = keys[keys.length - 1].time;
  const later = narrow(platform.time + speed, 'platform');
  const time = loop ? mod(later, length) : clamp(later, ZERO, length);
  let leg = 1;
  while (keys[leg].time < time) leg++;
  const [from, to] = [keys[leg - 1], keys[leg]];
  // A fraction in fixed point would make the speed of a long leg uneven.
  const between = (a: Fx, b: Fx): Fx =>
    narrow(a + Math.trunc(((b - a) * (time - from.time)) / (to.time - from.time)), 'platform');
  const next = vec3.of(
    between(from.position.x, to.position.x),
    between(from.position.y, to.position.y),
    between(from.position.z, to.position.z),
  );
  const yaw = wrapAngle(between(from.yaw, to.yaw));
  return {
    position: next,
    yaw,
    velocity: vec3.sub(next, position),
    spin: wrapAngle((yaw - platform.yaw) as Fx),
    time,
    speed,
  };
}
