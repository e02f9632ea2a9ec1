import type { Vec3 } from '../../../base/math/types.ts';
import { type Actor, areAllies } from '../../actor/actor.ts';
import { isDefeated } from '../../actor/parts.ts';
import { hurtboxesOn, isCarried, placeShapes, pointAt } from '../../actor/place-shapes.ts';
import type { Grid } from '../../collision/grid.ts';
import {
  impactPoint,
  SWEPT_CURRENT,
  SWEPT_RADIUS,
  SWEPT_STRIDE,
  timeOfImpact,
  writeSphere,
} from '../../collision/swept-capsules.ts';
import type { Strike } from '../../combat/attack.ts';
import type { ShapeGroup } from '../../combat/combat-shapes.ts';
import { isPastJuggleLimit } from '../../combat/combo.ts';
import type { Projectile } from '../../combat/projectile.ts';
import type { Scene } from '../scene/scene.ts';

/** What is about to become a hit: a hitbox or projectile that has met a hurtbox, a dealt hit, or a throw. */
export interface HitContact {
  readonly type: 'attack' | 'projectile' | 'dealt' | 'throw';
  /** Null for a projectile, whose owner is the attacker. */
  readonly attacker: Actor | null;
  readonly projectile: Projectile | null;
  readonly target: Actor;
  readonly strike: Strike;
  readonly hurtbox: string;
  /** When in the frame, from 0 to 1. */
  readonly time: number;
  readonly point: Vec3;
  /** Where a dealt hit comes from. */
  readonly from?: Vec3 | null;
}

/** 4 m: about twice the reach of a human character. */
const CELL_SIZE = 4 * 65536;

/** Finds what hits whom. It poses an attacker only if a target is in reach, and poses only those targets. */
export class HitDetector {
  readonly contacts: HitContact[] = [];
  /** The touches of grabs, which catch instead of hitting. */
  readonly grabs: HitContact[] = [];
  private readonly scene: Scene;
  private readonly targets: Grid;
  private used = 0;
  /** For each actor that has been posed, the offset of its hurtboxes in `scratch.capsules`. */
  private readonly posed = new Map<number, number>();
  /** The offset of each hitbox being tested in `scratch.capsules`. */
  private readonly boxes: number[] = [];

  /** `scene.scratch.targets` must hold a box for each actor. */
  constructor(scene: Scene) {
    this.scene = scene;
    this.targets = scene.scratch.targets;
    this.targets.build(CELL_SIZE);
  }

  /** Adds the contacts of one actor's attack to `contacts` or `grabs`. */
  detectAttack(index: number): void {
    const { scene, boxes, targets } = this;
    const actor = scene.actors[index];
    const parts = scene.parts[index];
    const attack = parts.combatShapes.attacks[actor.attack];
    boxes.length = 0;
    let placed = false;
    for (let i = targets.queryPath(scene.startOf(index).position, actor.position, attack.reach) - 1; i >= 0; i--) {
      const target = targets.found[i];
      const other = scene.actors[target];
      if (target === index || areAllies(actor, other) || actor.struck.includes(other.id)) continue;
      if (!placed) {
        const at = this.place(index, attack);
        for (let box = 0; box < attack.shapes.length; box++) {
          if (isCarried(parts, actor, attack.shapes[box])) boxes.push(at + box * SWEPT_STRIDE);
        }
        this.updateHitBounds();
        placed = true;
      }
      const contact = this.firstContact(target, attack.strike, actor, null);
      if (contact) (attack.grab ? this.grabs : this.contacts).push(contact);
    }
  }

  /** The contacts of a projectile that has come from `start`. */
  detectProjectile(projectile: Projectile, start: Vec3, radius: number, strike: Strike): HitContact[] {
    const { targets } = this;
    const contacts: HitContact[] = [];
    this.boxes.length = 0;
    this.boxes.push(this.reserve(1));
    writeSphere(this.scene.scratch.capsules, this.boxes[0], start, projectile.position, radius);
    this.updateHitBounds();
    for (let i = targets.queryPath(start, projectile.position, radius) - 1; i >= 0; i--) {
      const other = this.scene.actors[targets.found[i]];
      if (other.id === projectile.owner || areAllies(projectile, other) || projectile.struck.includes(other.id))
        continue;
      const contact = this.firstContact(targets.found[i], strike, null, projectile);
      if (contact) contacts.push(contact);
    }
    return contacts;
  }

  private reserve(count: number): number {
    const { scratch } = this.scene;
    const at = this.used;
    this.used += count * SWEPT_STRIDE;
    if (this.used > scratch.capsules.length) {
      const larger = new Float64Array(this.used * 2);
      larger.set(scratch.capsules);
      scratch.capsules = larger;
    }
    return at;
  }

  /** Writes a group's swept capsules, from the state before the step to the present one. Returns their offset. */
  private place(index: number, group: ShapeGroup): number {
    const { scene } = this;
    const at = this.reserve(Math.max(1, group.shapes.length));
    const { capsules } = scene.scratch;
    placeShapes(scene.parts[index], scene.actors[index], group, capsules, at, SWEPT_CURRENT);
    if (!scene.frozen[index]) placeShapes(scene.parts[index], scene.startOf(index), group, capsules, at, 0);
    else
      for (let to = at; to < this.used; to += SWEPT_STRIDE)
        capsules.copyWithin(to, to + SWEPT_CURRENT, to + SWEPT_RADIUS);
    return at;
  }

  private updateHitBounds(): void {
    const { capsules, hitBounds: bounds } = this.scene.scratch;
    bounds.minX = bounds.minZ = Infinity;
    bounds.maxX = bounds.maxZ = -Infinity;
    for (const box of this.boxes) {
      const radius = capsules[box + SWEPT_RADIUS];
      for (let at = box; at < box + SWEPT_RADIUS; at += 3) {
        bounds.minX = Math.min(bounds.minX, capsules[at] - radius);
        bounds.maxX = Math.max(bounds.maxX, capsules[at] + radius);
        bounds.minZ = Math.min(bounds.minZ, capsules[at + 2] - radius);
        bounds.maxZ = Math.max(bounds.maxZ, capsules[at + 2] + radius);
      }
    }
  }

  /** The first contact of the hitboxes being tested with one actor. */
  private firstContact(
    index: number,
    strike: Strike,
    attacker: Actor | null,
    projectile: Projectile | null,
  ): HitContact | undefined {
    const bounds = this.scene.scratch.hitBounds;
    if (!this.targets.touches(index, bounds.minX, bounds.minZ, bounds.maxX, bounds.maxZ)) return undefined;
    const parts = this.scene.parts[index];
    const target = this.scene.actors[index];
    const on = hurtboxesOn(parts, target);
    if (on === 0 || isPastJuggleLimit(strike, target)) return undefined;
    const { hurtboxes, hurtboxNames } = parts.combatShapes;
    const at = this.posed.get(index) ?? this.place(index, hurtboxes);
    this.posed.set(index, at);
    const type = projectile ? 'projectile' : 'attack';
    const { capsules } = this.scene.scratch;
    let first: HitContact | undefined;
    for (let hurtbox = 0; hurtbox < hurtboxNames.length; hurtbox++) {
      if ((on & (1 << hurtbox)) === 0) continue;
      for (const box of this.boxes) {
        const time = timeOfImpact(capsules, box, capsules, at + hurtbox * SWEPT_STRIDE);
        if (time < 0 || (first && first.time <= time)) continue;
        const point = pointAt(impactPoint, 0);
        first = { type, attacker, projectile, target, strike, hurtbox: hurtboxNames[hurtbox], time, point };
      }
    }
    return first;
  }
}

/** Whether an actor's hitboxes count in this frame. */
export function isAttacking(scene: Scene, index: number): boolean {
  const actor = scene.actors[index];
  if (actor.attack === '' || scene.frozen[index] || scene.before[index].stun > 0) return false;
  return Object.hasOwn(scene.parts[index].combatShapes.attacks, actor.attack) && !isDefeated(scene.parts[index], actor);
}
