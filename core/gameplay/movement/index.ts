export type { MovementPackage, MovementStep } from './package.ts';
export {
  type AirMovementOptions,
  airMovement,
  type GroundMovementOptions,
  groundMovement,
  type SwimMovementOptions,
  swimMovement,
} from './ready-made.ts';
