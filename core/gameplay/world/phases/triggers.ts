import type { Vec3 } from '../../../base/math/types.ts';
import type { Actor } from '../../actor/actor.ts';
import { Contact, SKIN, type Solids, type UprightCapsule } from '../../collision/contact.ts';
import type { Level } from '../scene/level-state.ts';
import { indexOfId } from '../scene/registry.ts';
import type { Scene } from '../scene/scene.ts';
import { capsuleOf } from './shove.ts';

const contact = /* @__PURE__ */ new Contact();
const NOBODY: readonly number[] = [];

/** An actor that has come into a volume or gone out of it. */
interface Crossing {
  readonly hook: 'onEnter' | 'onLeave';
  readonly volume: string;
  readonly actor: number;
}

const areEqual = (a: readonly number[], b: readonly number[]): boolean =>
  a.length === b.length && a.every((id, i) => id === b[i]);

/** Brings the level's lists up to date. Returns who left, who passed right through and who entered, in that order. */
function updateVolumes(scene: Scene, level: Level): Crossing[] {
  const { actors, parts } = scene;
  const { volumes } = scene.stage.parts;
  const inside = new Array<number[] | undefined>(volumes.names.length);
  const passed: Crossing[] = [];
  const entered: Crossing[] = [];
  const left: Crossing[] = [];
  for (let actor = 0; actor < actors.length; actor++) {
    const { id, position } = actors[actor];
    const start = scene.startOf(actor).position;
    for (const index of volumes.near(start, position, parts[actor].capsule.radius)) {
      const [volume, region] = [volumes.names[index], volumes.regions[index]];
      const wasInside = level.volumes[volume]?.includes(id);
      if (region.overlaps(capsuleOf(parts[actor], actors[actor]), contact)) {
        inside[index] ??= [];
        inside[index].push(id);
        if (!wasInside) entered.push({ hook: 'onEnter', volume, actor });
      } else if (!wasInside && passesThrough(region, capsuleOf(parts[actor], actors[actor], start), start, position))
        passed.push({ hook: 'onEnter', volume, actor }, { hook: 'onLeave', volume, actor });
    }
  }
  volumes.names.forEach((volume, index) => {
    const [before, now] = [level.volumes[volume] ?? NOBODY, inside[index] ?? NOBODY];
    if (areEqual(before, now)) return;
    level.volumes = { ...level.volumes, [volume]: [...now] };
    for (const id of before) {
      const actor = indexOfId(actors, id);
      if (actor >= 0 && !now.includes(id)) left.push({ hook: 'onLeave', volume, actor });
    }
  });
  return [...left, ...passed, ...entered];
}

/** The capsule is made a little thinner, so that walking along a volume's side does not count. */
function passesThrough(region: Solids, capsule: UprightCapsule, from: Vec3, to: Vec3): boolean {
  capsule.radius -= SKIN;
  return region.sweep(capsule, to.x - from.x, to.y - from.y, to.z - from.z, contact) >= 0;
}

/** Brings the level's list up to date, and returns the actors that are new on it. */
function updateFallen({ actors, stage }: Scene, level: Level): Actor[] {
  const { fallHeight } = stage.parts;
  if (fallHeight === null) return [];
  const before = level.fallen;
  const below = actors.filter(({ position }) => position.y < fallHeight);
  const ids = below.map(({ id }) => id);
  if (!areEqual(before, ids)) level.fallen = ids;
  return below.filter(({ id }) => !before.includes(id));
}

/** Tells the game who has entered and left each volume, and who has fallen. */
export function triggers(scene: Scene, level: Level): void {
  const { hooks } = scene.registry;
  const crossings = scene.stage.parts.volumes.names.length === 0 ? [] : updateVolumes(scene, level);
  const fallen = updateFallen(scene, level);
  for (const { hook, volume, actor } of crossings) hooks[hook]?.(volume, scene.actors[actor], scene);
  for (const actor of fallen) hooks.onFall?.(actor, scene);
  if (crossings.length + fallen.length > 0) scene.invalidateNeighbours();
}
