export type { AttackDefinition, Hit, HitEffect } from './attack.ts';
export type { Projectile, ProjectileDefinition } from './projectile.ts';
export type { BoneShapeDefinition } from './shapes.ts';
