import { defineStage, fx, type Stage, type StageMesh, type StageSolid, vec3 } from 'tickback';
import { type CapsuleDefinition, compileCapsule } from '../../../../core/gameplay/collision/capsule.ts';
import { Contact } from '../../../../core/gameplay/collision/contact.ts';
import { moveAndSlide, standsOnGround } from '../../../../core/gameplay/collision/slide.ts';
import { stageTriangles } from '../../../../core/gameplay/collision/stage-triangles.ts';

export type Triple = [number, number, number];
const GRAVITY = fx.from(0.007);

/** The same shapes, as triangles. */
export const asMesh = (solids: StageSolid[]): StageMesh => ({
  positions: stageTriangles(defineStage({ solids }), 5000),
});

/** A capsule on a stage, moved by hand. */
export function startOn(stage: Stage, from: Triple, definition: CapsuleDefinition = {}) {
  const capsule = compileCapsule('the capsule', definition);
  const position = vec3.from(...from);
  const body = {
    position,
    velocity: vec3.zero(),
    grounded: standsOnGround(stage.solids, capsule, position),
    crouching: false,
  };
  let airborneFrames = 0;
  return {
    body,
    airborneFrames: () => airborneFrames,
    /** How deep the capsule is in the stage, in metres. */
    depth() {
      const contact = new Contact();
      const { radius, height } = capsule;
      return stage.solids.overlaps({ ...position, y: position.y + radius, radius, spine: height - 2 * radius }, contact)
        ? -contact.gap / 65536
        : 0;
    },
    go(x: number, z: number, frames: number) {
      for (let frame = 0; frame < frames; frame++) {
        const velocity = vec3.of(
          fx.from(x),
          body.grounded ? body.velocity.y : fx.sub(body.velocity.y, GRAVITY),
          fx.from(z),
        );
        body.velocity = velocity;
        moveAndSlide(stage.solids, capsule, body, velocity.x, velocity.y, velocity.z);
        if (!body.grounded) airborneFrames++;
      }
      return vec3.toNumbers(position);
    },
  };
}
