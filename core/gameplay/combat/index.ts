export type { AttackDefinition, Hit, HitEffect, StrikeDefinition } from './attack.ts';
export type { BoneShapeDefinition } from './bone-shape.ts';
export type { Projectile, ProjectileDefinition, ProjectileKind } from './projectile.ts';
