export type { AttackDefinition, DealHitOptions, Hit, HitEffect, JuggleDefinition, StrikeDefinition } from './attack.ts';
export type { BoneShapeDefinition } from './bone-shape.ts';
export { actorBounce, type Combo } from './combo.ts';
export type { GrabDefinition, GrabEvent, Hold } from './grab.ts';
export type { Projectile, ProjectileDefinition, ProjectileKind } from './projectile.ts';
