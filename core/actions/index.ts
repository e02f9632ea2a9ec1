export { type ActionQueue, type Actions, actionsOf } from './action-queue.ts';
