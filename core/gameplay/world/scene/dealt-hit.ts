import type { Vec3 } from '../../../base/math/types.ts';
import { requireFields, requirePoint, requireText } from '../../../base/support/checks.ts';
import { show, suggest } from '../../../base/support/errors.ts';
import type { Actor } from '../../actor/actor.ts';
import { lookUp, middleOf } from '../../actor/parts.ts';
import type { DealHitOptions } from '../../combat/attack.ts';
import { actorKind, type Registry } from './registry.ts';

/** A hit that game code has dealt, while it waits for the frame's other hits. It is plain data. */
export interface DealtHit {
  readonly name: string;
  readonly target: number;
  readonly attacker: number | null;
  readonly from: Vec3 | null;
  readonly point: Vec3;
  readonly hurtbox: string;
}

export function requireActor(what: string, actor: Actor): Actor {
  if (typeof actor?.id === 'number' && typeof actor.yaw === 'number') return actor;
  throw new TypeError(`${what} must be an actor, not ${show(actor)}`);
}

export function newDealtHit(registry: Registry, name: string, target: Actor, options: DealHitOptions = {}): DealtHit {
  lookUp(registry.hits, name, "the world's hits have none named");
  const { parts } = actorKind(registry, requireActor(`the target of hit ${show(name)}`, target).kind);
  requireFields('dealHit', options, ['attacker', 'from', 'point', 'hurtbox']);
  const attacker = options.attacker ? requireActor('the attacker', options.attacker) : undefined;
  const from = options.from ?? attacker?.position;
  const hurtbox = requireText('the hurtbox', options.hurtbox ?? '');
  const { hurtboxNames } = parts.combatShapes;
  if (hurtbox !== '' && !hurtboxNames.includes(hurtbox))
    throw new Error(`the target has no hurtbox ${show(hurtbox)}${suggest(hurtbox, hurtboxNames)}`);
  return {
    name,
    target: target.id,
    attacker: attacker?.id ?? null,
    from: from ? requirePoint('where the hit comes from', from) : null,
    point: requirePoint('the point of the hit', options.point ?? middleOf(parts, target)),
    hurtbox,
  };
}
