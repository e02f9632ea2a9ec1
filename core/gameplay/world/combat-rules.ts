import { requireFields } from '../../base/support/checks.ts';
import { show, suggest } from '../../base/support/errors.ts';
import { mapValues } from '../../base/support/map-values.ts';
import type { ActorKind } from '../actor/kind-types.ts';
import { compileStrike } from '../combat/attack.ts';
import type { Attack } from '../combat/combat-shapes.ts';
import { compileProjectile } from '../combat/projectile.ts';
import { compilePlane } from '../movement/plane.ts';
import type { Registry } from './scene/registry.ts';
import type { WorldDefinition } from './world-types.ts';

type CombatRules = Pick<Registry, 'projectiles' | 'hits' | 'plane' | 'countsCombos' | 'hasGrabs'>;

function requireVictimBone({ grab, strike }: Attack, kinds: readonly ActorKind[]): void {
  if (!grab?.victimBone) return;
  const bones = new Set(kinds.flatMap(({ rig }) => rig.skeleton.names));
  if (bones.has(grab.victimBone)) return;
  throw new Error(
    `attack ${show(strike.name)} holds its victim by ${show(grab.victimBone)}, but no actor of the world has that bone${suggest(grab.victimBone, bones)}`,
  );
}

/** Compiles a world's own strikes and its plane, and finds which of the optional rules anything in it uses. */
export function compileCombatRules(
  definition: Pick<WorldDefinition<unknown, unknown>, 'projectiles' | 'hits' | 'plane'>,
  actors: Registry['actors'],
): CombatRules {
  requireFields("the world's hits", definition.hits ?? {});
  const projectiles = mapValues(definition.projectiles ?? {}, (projectile, name) =>
    compileProjectile(name, projectile),
  );
  const hits = mapValues(definition.hits ?? {}, (hit, name) => compileStrike(name, `hit ${show(name)}`, hit, []));
  const kinds = Object.values(actors);
  const attacks = kinds.flatMap(({ parts }) => Object.values(parts.combatShapes.attacks));
  for (const attack of attacks) requireVictimBone(attack, kinds);
  const strikes = [...attacks, ...Object.values(projectiles)].map(({ strike }) => strike).concat(Object.values(hits));
  return {
    projectiles,
    hits,
    plane: definition.plane === undefined ? undefined : compilePlane(definition.plane),
    countsCombos: strikes.some(({ combo }) => combo !== undefined),
    hasGrabs: attacks.some(({ grab }) => grab !== undefined),
  };
}

/** What those rules add to a world's hash: nothing, unless it has hits or a plane. */
export function hashedCombatRules({ hits, plane }: CombatRules): unknown[] {
  return plane || Object.keys(hits).length > 0 ? [{ hits, plane }] : [];
}
