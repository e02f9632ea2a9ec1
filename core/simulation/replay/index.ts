export type { ReplayMismatch } from './cursor.ts';
export { type ReplayInfo, readReplayInfo } from './file.ts';
export { createReplayPlayer, type ReplayPlayer } from './player.ts';
export { type RecorderOptions, type ReplayRecorder, recordReplay } from './recorder.ts';
export type { ReplayHeader } from './recording.ts';
export { type Verification, type VerifyOptions, verifyReplay } from './verify.ts';
