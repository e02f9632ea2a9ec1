export type { MovementPackage, MovementStep } from './package.ts';
export type { PlaneDefinition } from './plane.ts';
export {
  type AirMovementOptions,
  airMovement,
  type FallingOptions,
  type GroundMovementOptions,
  groundMovement,
  type SwimMovementOptions,
  swimMovement,
} from './ready-made.ts';
export type { SteeringOptions } from './steering.ts';
