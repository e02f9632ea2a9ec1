import { MIN_LENGTH, UP, Vector } from '../../../base/math/vector.ts';
import { Angle } from '../math/angle.ts';

/** A chain that bows by less than this fraction of its length takes its bend direction partly from the rest pose. */
const NEARLY_STRAIGHT = 0.04;
/** Passes aim for this fraction of the tolerance, so that the pose does not jump when one more pass is needed. */
const BAND = 0.9;
/** A bias toward `side` for a segment that lies along the line, where rounding would otherwise pick the side. */
const NUDGE = 1e-4;

/** Keeps one scaling of the bends from more than doubling them. */
const MIN_DIVISOR = 0.25;

const goal = /* @__PURE__ */ new Vector();
const step = /* @__PURE__ */ new Vector();
const tail = /* @__PURE__ */ new Vector();
const along = /* @__PURE__ */ new Vector();
const corner = /* @__PURE__ */ new Angle();

export class ChainSegment {
  /** Where it starts, from the chain's root. */
  readonly start = new Vector();
  /** Its unit direction in the animation, with its `length`. */
  readonly animated = new Vector();
  readonly direction = new Vector();
  /** The shortest, the longest and the chosen distance from its start to the chain's end. */
  shortest = 0;
  longest = 0;
  span = 0;
}

/**
 * The shape of a FABRIK chain. It only stretches or folds the chain along its own line, from the root to the
 * animated end, so the shape depends on the target's distance alone. Aiming it is then one rigid turn.
 */
export class FabrikChain {
  readonly segments: readonly ChainSegment[];
  /** From the root to the end. */
  readonly end = new Vector();
  /** The unit direction of the animated `end`, with its `length`. */
  readonly line = new Vector();
  /** The unit direction in which the joints stand off the line, with how far in `length`. */
  readonly side = new Vector();
  /** line × side */
  readonly hinge = new Vector();
  private readonly tolerance: number;

  constructor(count: number, tolerance: number) {
    this.segments = Array.from({ length: count }, () => new ChainSegment());
    this.tolerance = tolerance;
  }

  /** Call once each `start`, and `end`, hold the animated pose. */
  measure(restBend: Vector): void {
    const { segments, line, side } = this;
    line.copy(this.end).normalize(UP);
    side.set(0, 0, 0);
    let total = 0;
    let longest = 0;
    for (let i = segments.length - 1; i >= 0; i--) {
      const segment = segments[i];
      const next = i + 1 < segments.length ? segments[i + 1].start : this.end;
      segment.direction.copy(segment.animated.subVectors(next, segment.start).normalize(line));
      total += segment.animated.length;
      longest = Math.max(longest, segment.animated.length);
      segment.longest = total;
      segment.shortest = Math.max(0, 2 * longest - total);
      side.add(segment.start);
    }
    const bow = side.projectOnPlane(line).updateLength().length;
    step.length = Math.max(0, NEARLY_STRAIGHT * total - bow);
    side.addScaled(restBend, step).orthonormalize(line).length = bow;
    this.hinge.cross(line, side);
  }

  /** Sets each `direction`, and `end`, so that the end is as near to `reach.length` from the root as it can be. */
  reshape(reach: Vector, iterations: number): void {
    const first = this.segments[0];
    first.span = Math.max(first.shortest, Math.min(first.longest, reach.length));
    if (first.span < this.line.length) this.bow();
    else this.scaleBends();
    for (let pass = 0; pass < iterations; pass++) {
      const error = first.span - goal.copy(this.end).normalize(this.line).length;
      if (Math.abs(error) <= this.tolerance) break;
      goal.length = first.span - Math.sign(error) * BAND * this.tolerance;
      this.backward(step.set(0, 0, 0).addScaled(goal, goal));
      this.forward();
    }
    this.scaleBends();
    this.scaleBends();
    this.closeGap();
  }

  /** Bows the chain into an arc, since FABRIK's passes can't shorten a straight chain. */
  private bow(): void {
    const { segments, side } = this;
    const total = segments[0].longest;
    // A shallow arc of this length loses 8 sag² / 3 length from its chord.
    const sag =
      Math.sqrt(side.length * side.length + 0.375 * total * (this.line.length - segments[0].span)) - side.length;
    for (let i = 1; i < segments.length; i++) {
      const fraction = segments[i].longest / total;
      step.length = 4 * fraction * (1 - fraction) * sag;
      goal.length = (segments[0].span - this.line.length) * (1 - fraction);
      segments[i].start.addScaled(side, step).addScaled(this.line, goal);
    }
    goal.length = segments[0].span - this.line.length;
    this.end.addScaled(this.line, goal);
    this.forward();
  }

  /**
   * Opens or closes every bend by one factor, on the tangent of its half angle from the line, toward the wanted span.
   * The passes alone would straighten one joint after another, each with a snap.
   */
  private scaleBends(): void {
    const { segments } = this;
    const { longest, span } = segments[0];
    const slack = longest - along.copy(this.end).normalize(this.line).length;
    let bendSum = 0;
    for (let i = 0; i < segments.length; i++) {
      const { x, y, z } = step.cross(segments[i].direction, along);
      bendSum += segments[i].animated.length * (x * x + y * y + z * z);
    }
    if (bendSum < MIN_LENGTH) return;
    // Newton's method on 1 / slack, which is exact if all the bends are alike.
    const squared =
      1 / Math.max(MIN_DIVISOR, 1 + (2 * slack * (slack / Math.max(MIN_LENGTH, longest - span) - 1)) / bendSum);
    const factor = Math.sqrt(squared);
    this.end.set(0, 0, 0);
    for (let i = 0; i < segments.length; i++) {
      const { start, animated, direction } = segments[i];
      const cos = direction.x * along.x + direction.y * along.y + direction.z * along.z;
      step.length = (1 + cos - squared * (1 - cos)) / (2 * factor);
      direction.projectOnPlane(along).addScaled(along, step).normalize(along);
      start.copy(this.end);
      this.end.addScaled(direction, animated);
    }
  }

  /** FABRIK's backward pass: puts the end at `point`, and works toward the root. */
  private backward(point: Vector): void {
    const { segments } = this;
    let next = this.end.copy(point);
    for (let i = segments.length - 1; i > 0; i--) {
      const { start, animated, direction } = segments[i];
      direction.copy(along.subVectors(next, start).normalize(direction));
      next = start.subVectors(next, along.set(0, 0, 0).addScaled(direction, animated));
    }
  }

  /** FABRIK's forward pass: from the root to the end. */
  private forward(): void {
    const { segments } = this;
    for (let i = 0; i < segments.length; i++) {
      const { start, animated, direction } = segments[i];
      const next = i + 1 < segments.length ? segments[i + 1].start : this.end;
      direction.copy(along.subVectors(next, start).normalize(direction));
      next.copy(start).addScaled(direction, animated);
    }
  }

  /**
   * Removes the remaining error exactly, so that every target in reach is met. Each segment makes a triangle with the
   * rest of the chain, which changes its span only if the triangle would not close otherwise.
   */
  private closeGap(): void {
    const { segments } = this;
    for (let i = 1; i < segments.length; i++) {
      const { span, animated } = segments[i - 1];
      const rest = segments[i];
      const minSpan = Math.max(rest.shortest, Math.abs(span - animated.length));
      const maxSpan = Math.min(rest.longest, span + animated.length);
      rest.span = Math.max(minSpan, Math.min(maxSpan, step.subVectors(this.end, rest.start).updateLength().length));
    }
    tail.set(0, 0, 0);
    for (let i = segments.length - 1; i >= 0; i--) {
      const { span, animated, direction } = segments[i];
      const a = animated.length;
      const b = along.copy(tail).normalize(direction).length;
      if (a > 0 && b > 0) {
        corner.cos = (span * span - a * a - b * b) / (2 * a * b);
        step.cross(this.hinge, along).length = NUDGE;
        direction.setFromPolar(along, direction.addScaled(step, step).orthonormalize(along), corner.updateSin());
      }
      tail.addScaled(direction, animated);
    }
    this.end.copy(tail);
  }
}
