import { NO_COMMANDS, type PlayerCommand } from '../game/commands.ts';
import { definitionsOf, type Game } from '../game/game.ts';
import type { StepInputs } from '../game/match.ts';
import { type FieldFormat, fieldFormats } from '../input/input.ts';

/** What a replay was recorded with. */
export interface ReplayHeader {
  readonly gameId: string;
  readonly seed: string;
  readonly players: number;
  readonly rate: number;
  readonly buttons: readonly string[];
  readonly axes: readonly string[];
  readonly rigHashes: readonly string[];
  /** The names and formats of the input's fields, if it has any. */
  readonly fields?: readonly (readonly [string, FieldFormat])[];
  /** The match's settings, if it had any. */
  readonly settings?: unknown;
}

/** What every step from `frame` on is given, until the next change. */
export interface StepChange<Input> {
  readonly frame: number;
  readonly inputs: readonly Input[];
  readonly disconnected: number;
}

/** An unbroken run of steps. A replay has several if its match went on from a snapshot, as after a rejoin. */
export interface Segment<Input> {
  readonly start: number;
  end: number;
  /** The encoded snapshot at `start`. Absent where `init` gives it. */
  readonly snapshot?: Uint8Array;
  /** In order of frame. The first is at `start`. */
  changes: StepChange<Input>[];
  /** The commands of each frame that has some. */
  readonly commands: Map<number, PlayerCommand[]>;
  /** Checksums, by frame. */
  readonly checksums: Map<number, number>;
}

/** A replay in memory. Its segments are in order and don't overlap, but there may be gaps between them. */
export interface Recording<Input> {
  readonly header: ReplayHeader;
  readonly segments: Segment<Input>[];
}

export function headerFor<State, Input>(
  game: Game<State, Input>,
  seed: string,
  players: number,
  settings: unknown,
): ReplayHeader {
  const { buttons, axes } = game.input;
  const fields = fieldFormats(game.input);
  return {
    gameId: game.id,
    seed,
    players,
    rate: game.rate,
    buttons,
    axes,
    rigHashes: definitionsOf(game).map(({ hash }) => hash),
    ...(fields.length > 0 && { fields }),
    ...(settings !== undefined && { settings }),
  };
}

/** What the step at `frame` is given. */
export function stepAt<Input>({ changes, commands }: Segment<Input>, frame: number): StepInputs<Input> {
  let low = 0;
  for (let high = changes.length - 1; low < high; ) {
    const middle = (low + high + 1) >>> 1;
    if (changes[middle].frame <= frame) low = middle;
    else high = middle - 1;
  }
  const { inputs, disconnected } = changes[low];
  return { inputs, disconnected, commands: commands.get(frame) ?? NO_COMMANDS };
}

/** Adds one step at the end. Inputs are compared by identity, so equal ones should be the same object. */
export function appendStep<Input>(
  segment: Segment<Input>,
  { inputs, disconnected, commands }: StepInputs<Input>,
): void {
  const last = segment.changes.at(-1);
  if (!last || last.disconnected !== disconnected || inputs.some((input, player) => input !== last.inputs[player])) {
    segment.changes.push({ frame: segment.end, inputs, disconnected });
  }
  if (commands.length > 0) segment.commands.set(segment.end, [...commands]);
  segment.end++;
}
