export { type CheckOptions, type CheckResult, checkDeterminism } from './check.ts';
export { DeterminismError } from './error.ts';
export { type GuardOptions, guardGame } from './guard.ts';
export { createSyncTestSession, type SyncTestOptions } from './sync-test.ts';
