export { type ActionQueue, type Actions, actionsOf } from './action-queue.ts';
export { defineMotions, type MotionDefinition, type MotionSteps, type Motions } from './motions.ts';
