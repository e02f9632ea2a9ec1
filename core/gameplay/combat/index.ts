export type { AttackDefinition, Hit, HitEffect } from './attack.ts';
export type { BoneShapeDefinition } from './bone-shape.ts';
export type { Projectile, ProjectileDefinition } from './projectile.ts';
