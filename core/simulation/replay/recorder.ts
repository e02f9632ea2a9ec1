import { encodeSnapshot, type Snapshot, snapshotChecksum } from '../../base/state/snapshot.ts';
import { requireInteger } from '../../base/support/checks.ts';
import { warnOfUnknownOptions } from '../../base/support/options.ts';
import { firstSnapshot } from '../game/advance.ts';
import type { Match } from '../game/match.ts';
import { InputLayout } from '../input/input.ts';
import { encodeReplay } from './file.ts';
import { appendStep, headerFor, type Segment } from './recording.ts';

/** How a match is recorded. */
export interface RecorderOptions {
  /** Frames between checksums. Default 30. With 1, a replay names the very frame that differs, for 4.5 bytes a frame. */
  readonly checksumInterval?: number;
}

/** A recording in progress. */
export interface ReplayRecorder {
  /** The replay so far, as a whole file. Recording goes on. */
  save(): Uint8Array;
  /** Ends the recording. `save` still works. */
  stop(): void;
}

/** Forgets what came after `frame`, since the match has gone back to it. */
function rewind<Input>(segments: Segment<Input>[], frame: number): void {
  while (segments.length > 0 && segments[segments.length - 1].start >= frame) segments.pop();
  const last = segments.at(-1);
  if (!last || last.end <= frame) return;
  last.end = frame;
  last.changes = last.changes.filter((change) => change.frame < frame);
  for (const at of last.commands.keys()) if (at >= frame) last.commands.delete(at);
}

/** Records the confirmed frames of a session, spectator, local match or simulation, from now on. */
export function recordReplay<State, Input>(match: Match<State, Input>, options: RecorderOptions = {}): ReplayRecorder {
  warnOfUnknownOptions('recordReplay', options, ['checksumInterval']);
  const { checksumInterval = 30 } = options;
  requireInteger('checksumInterval', checksumInterval, 1, 0x7fffffff);
  const { game, seed, playerCount, settings } = match;
  const layout = new InputLayout<Input>(game.input);
  const segments: Segment<Input>[] = [];
  let newest = match.confirmedSnapshot;

  function begin(snapshot: Snapshot<State>): void {
    const start = snapshot.frame;
    const checksum = snapshotChecksum(snapshot);
    const fromInit = start === 0 && checksum === snapshotChecksum(firstSnapshot(game, playerCount, seed, settings));
    // Drop a segment with no steps. A spectator holds `init`'s state until it receives the match's, and never plays
    // from it.
    if (segments.at(-1)?.changes.length === 0) segments.pop();
    rewind(segments, start);
    segments.push({
      start,
      end: start,
      snapshot: fromInit ? undefined : encodeSnapshot(snapshot),
      changes: [],
      commands: new Map(),
      checksums: new Map([[start, checksum]]),
    });
    newest = snapshot;
  }

  begin(newest);
  const subscriptions = [
    match.on('restored', begin),
    match.on('confirmed', ({ inputs, disconnected, commands, snapshot }) => {
      const segment = segments[segments.length - 1];
      const last = segment.changes.at(-1)?.inputs;
      const kept = inputs.map((input, player) => {
        const previous = last?.[player] ?? layout.neutral;
        return layout.equal(input, previous) ? previous : input;
      });
      appendStep(segment, { inputs: kept, disconnected, commands });
      newest = snapshot;
      if (snapshot.frame % checksumInterval === 0) segment.checksums.set(snapshot.frame, snapshotChecksum(snapshot));
    }),
  ];

  return {
    save() {
      // The last frame always has a checksum, so that no step goes unchecked.
      const last = segments[segments.length - 1];
      const checksums = new Map(last.checksums).set(last.end, snapshotChecksum(newest));
      return encodeReplay({
        header: headerFor(game, seed, playerCount, settings),
        segments: [...segments.slice(0, -1), { ...last, checksums }],
      });
    },
    stop() {
      for (const unsubscribe of subscriptions) unsubscribe();
    },
  };
}
