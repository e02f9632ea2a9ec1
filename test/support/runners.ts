import seedrandom from 'seedrandom';
import { Box3, Line3, Ray, Sphere, Triangle, Vector3 } from 'three';
import { Octree } from 'three/addons/math/Octree.js';
import { fx, type Stage, vec3 } from 'tickback';
import { at, startWorld } from './actor-world.ts';

/** The boxer's capsule. */
const RADIUS = 0.3;
const HEIGHT = 1.8;

function treeOf({ definition }: Stage) {
  const tree = new Octree();
  tree.maxLevel = 6;
  for (const { positions, indices } of definition.meshes) {
    const corner = (index) => new Vector3().fromArray(positions, indices[index] * 3);
    for (let index = 0; index < indices.length; index += 3)
      tree.addTriangle(new Triangle(corner(index), corner(index + 1), corner(index + 2)));
  }
  return tree.build();
}

/**
 * Drops seeded runners on a stage, who run, jump, dash and stop, and judges them with three.js's float geometry.
 * Returns what went wrong, and how far they went.
 */
export function sendRunners(stage: Stage, seed: string, runners: number, frames: number) {
  const random = seedrandom(seed);
  const tree = treeOf(stage);
  const area = new Box3().copy(tree.bounds);
  const found = { metres: 0, deepest: 0, rests: 0, crossings: [], drifts: [] };
  const nearby = (centre, radius) => {
    const triangles = [];
    tree.getSphereTriangles(new Sphere(centre, radius), triangles);
    return triangles;
  };
  const scratch = new Vector3();
  for (let runner = 0; runner < runners; runner++) {
    const { step, want, actor, position } = startWorld([at(0, 0, 0)], { stage });
    const drop = () =>
      step(({ actors: [body] }) => {
        const [x, z] = ['x', 'z'].map((axis) => area.min[axis] + random() * (area.max[axis] - area.min[axis]));
        Object.assign(body, { position: vec3.from(x, area.max.y + 1, z), velocity: vec3.from(0, -1, 0) });
      });
    const middle = () => new Vector3(...position()).add(scratch.set(0, HEIGHT / 2, 0));
    drop();
    let [idle, still] = [false, 0];
    for (let frame = 0; frame < frames; frame++) {
      if (position()[1] < area.min.y - 3) drop();
      const before = middle();
      const angle = random() * 2 * Math.PI;
      if (frame % 90 === 0) {
        idle = random() < 0.25;
        want(idle ? 0 : Math.sin(angle), 0, idle ? 0 : Math.cos(angle));
      } else if (!idle && actor().grounded && random() < 0.04) {
        const [speed, lift] = [random() * 0.4, random() < 0.5 ? 0.25 : 0];
        step(({ actors: [body] }) => {
          body.velocity = vec3.from(speed * Math.sin(angle), lift, speed * Math.cos(angle));
        });
      } else step();
      const after = middle();
      const path = new Line3(before, after);
      const where = { runner, frame, position: position() };
      found.metres += Math.hypot(after.x - before.x, after.z - before.z);
      const ray = new Ray(before, path.delta(new Vector3()).normalize());
      for (const triangle of nearby(after, HEIGHT / 2 + path.distance())) {
        const met = ray.intersectTriangle(triangle.a, triangle.b, triangle.c, false, scratch);
        if (met && met.distanceTo(before) < path.distance()) found.crossings.push(where);
        for (const rise of [RADIUS - HEIGHT / 2, 0, HEIGHT / 2 - RADIUS]) {
          const centre = after.clone().setY(after.y + rise);
          found.deepest = Math.max(
            found.deepest,
            RADIUS - triangle.closestPointToPoint(centre, scratch).distanceTo(centre) || 0,
          );
        }
      }
      const isResting = idle && actor().grounded && vec3.length(actor().velocity) === fx.ZERO;
      if (isResting && still > 0 && path.distance() > 0) found.drifts.push(where);
      if (idle && still > 1 && !isResting) found.drifts.push(where);
      still = isResting ? still + 1 : 0;
      if (still === 10) found.rests++;
    }
  }
  return found;
}
