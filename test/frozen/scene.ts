import type { Game, Pose } from 'tickback';

/** What a frozen folder's `index.ts` makes, as its default export, from the folder's `baked.rig` if it has one. */
export interface Scene<State = unknown, Input = object> {
  readonly game: Game<State, Input>;
  /** What is worked out from a state but is no part of it, so that no checksum covers it. */
  observe(state: State): { poses: Pose[]; values: unknown[] };
  /** How `record.ts` played it. Playback does not read this. */
  readonly recording: {
    readonly players: number;
    /** The first and last frame of each segment. */
    readonly segments: readonly (readonly [number, number])[];
    /** Changes a player's random input. */
    steer?(input: Input, player: number, frame: number): Partial<Input>;
    disconnected?(frame: number): number[];
  };
}
