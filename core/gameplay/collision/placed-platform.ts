import type { Fx } from '../../base/math/scalar.ts';
import { seriesCos, seriesSin } from '../../base/math/series.ts';
import type { Vec3 } from '../../base/math/types.ts';
import { Contact, Ground, keepNearer, SKIN, type Solids, type UprightCapsule } from './contact.ts';
import type { PlatformKind } from './platform.ts';
import { buildSolids, topCorners } from './shapes.ts';

/** A platform's solids, in its own space, and the upright cylinder round them. */
export interface PlatformBody {
  readonly kind: PlatformKind;
  readonly solids: Solids;
  readonly radius: number;
  readonly bottom: number;
  readonly top: number;
}

export function buildPlatformBody(kind: PlatformKind): PlatformBody {
  const { prisms, meshes, tops } = kind.shapes;
  let squared = 0;
  let bottom = prisms.reduce((lowest, prism) => Math.min(lowest, prism.bottom), Infinity);
  let top = -Infinity;
  for (const points of [...prisms.map(topCorners), ...[...meshes, ...tops].map(({ vertices }) => vertices)]) {
    for (let at = 0; at < points.length; at += 3) {
      squared = Math.max(squared, points[at] * points[at] + points[at + 2] * points[at + 2]);
      bottom = Math.min(bottom, points[at + 1]);
      top = Math.max(top, points[at + 1]);
    }
  }
  return {
    kind,
    solids: buildSolids(kind.shapes),
    radius: Math.sqrt(squared) + SKIN,
    bottom: bottom - SKIN,
    top: top + SKIN,
  };
}

const local: UprightCapsule = { x: 0.5, y: 0.5, z: 0.5, radius: 0.5, spine: 0.5 };
const trial = /* @__PURE__ */ new Contact();
const trialGround = /* @__PURE__ */ new Ground();

/** A platform where it stands in one frame. It turns only about y, so a capsule is upright in its space too. */
export class PlacedPlatform implements Solids {
  readonly hasTriangles: boolean;
  readonly body: PlatformBody;
  readonly x: number;
  readonly y: number;
  readonly z: number;
  readonly yaw: Fx;
  private readonly sin: number;
  private readonly cos: number;

  constructor(body: PlatformBody, { position, yaw }: { readonly position: Vec3; readonly yaw: Fx }) {
    this.hasTriangles = body.solids.hasTriangles;
    this.body = body;
    this.x = position.x;
    this.y = position.y;
    this.z = position.z;
    this.yaw = yaw;
    this.sin = seriesSin(yaw / 65536);
    this.cos = seriesCos(yaw / 65536);
  }

  /** Whether a capsule that goes no further than `distance` could touch it. */
  isWithin({ x, y, z, radius, spine }: UprightCapsule, distance: number): boolean {
    const { body } = this;
    const reach = radius + distance;
    const apart = body.radius + reach;
    if ((x - this.x) * (x - this.x) + (z - this.z) * (z - this.z) > apart * apart) return false;
    return y - reach <= this.y + body.top && y + spine + reach >= this.y + body.bottom;
  }

  /** Moves a point as if it were fixed to the platform while that went from here to `next`. */
  carry(point: { x: number; y: number; z: number }, next: PlacedPlatform): void {
    const across = (point.x - this.x) * this.cos - (point.z - this.z) * this.sin;
    const along = (point.x - this.x) * this.sin + (point.z - this.z) * this.cos;
    point.x = next.x + (across * next.cos + along * next.sin);
    point.y += next.y - this.y;
    point.z = next.z + (along * next.cos - across * next.sin);
  }

  highest(x: number, z: number, low: number, high: number, out: Ground): boolean {
    const { sin, cos, body } = this;
    const [dx, dz] = [x - this.x, z - this.z];
    if (dx * dx + dz * dz > body.radius * body.radius) return false;
    if (!body.solids.highest(dx * cos - dz * sin, dx * sin + dz * cos, low - this.y, high - this.y, out)) return false;
    out.height += this.y;
    this.turnNormal(out);
    return true;
  }

  overlaps(capsule: UprightCapsule, out: Contact): boolean {
    if (!this.isWithin(capsule, 0) || !this.body.solids.overlaps(this.toLocal(capsule), out)) return false;
    this.toWorld(out);
    return true;
  }

  sweep(capsule: UprightCapsule, dx: number, dy: number, dz: number, out: Contact, strict = false): number {
    if (!this.isWithin(capsule, Math.abs(dx) + Math.abs(dy) + Math.abs(dz))) return -1;
    const { sin, cos } = this;
    const t = this.body.solids.sweep(this.toLocal(capsule), dx * cos - dz * sin, dy, dx * sin + dz * cos, out, strict);
    if (t >= 0) this.toWorld(out);
    return t;
  }

  private toLocal({ x, y, z, radius, spine }: UprightCapsule): UprightCapsule {
    local.x = (x - this.x) * this.cos - (z - this.z) * this.sin;
    local.y = y - this.y;
    local.z = (x - this.x) * this.sin + (z - this.z) * this.cos;
    local.radius = radius;
    local.spine = spine;
    return local;
  }

  private turnNormal(surface: Contact | Ground): void {
    const { nx, nz } = surface;
    surface.nx = nx * this.cos + nz * this.sin;
    surface.nz = nz * this.cos - nx * this.sin;
  }

  private toWorld(contact: Contact): void {
    const { topX, topZ } = contact;
    this.turnNormal(contact);
    contact.topX = this.x + (topX * this.cos + topZ * this.sin);
    contact.topY += this.y;
    contact.topZ = this.z + (topZ * this.cos - topX * this.sin);
    contact.platform = this.body.kind.name;
  }
}

/** The fixed solids of a stage, with platforms where they stand in one frame. */
export class PlacedSolids implements Solids {
  readonly hasTriangles: boolean;
  private readonly fixed: Solids;
  private readonly platforms: readonly PlacedPlatform[];

  constructor(fixed: Solids, platforms: readonly PlacedPlatform[]) {
    this.hasTriangles = fixed.hasTriangles || platforms.some(({ hasTriangles }) => hasTriangles);
    this.fixed = fixed;
    this.platforms = platforms;
  }

  highest(x: number, z: number, low: number, high: number, out: Ground): boolean {
    let found = this.fixed.highest(x, z, low, high, out);
    for (const platform of this.platforms) {
      if (!platform.highest(x, z, found ? out.height : low, high, trialGround)) continue;
      Object.assign(out, trialGround);
      found = true;
    }
    return found;
  }

  /** Leaves the platforms out. They push actors out themselves, and take care that it is not through a wall. */
  overlaps(capsule: UprightCapsule, out: Contact): boolean {
    return this.fixed.overlaps(capsule, out);
  }

  sweep(capsule: UprightCapsule, dx: number, dy: number, dz: number, out: Contact, strict = false): number {
    let first = this.fixed.sweep(capsule, dx, dy, dz, out, strict);
    for (const platform of this.platforms) {
      const t = platform.sweep(capsule, dx, dy, dz, trial, strict);
      if (t < 0 || (first >= 0 && t > first)) continue;
      if (t === first) keepNearer(out, trial, dx);
      else out.copy(trial);
      first = t;
    }
    return first;
  }
}
