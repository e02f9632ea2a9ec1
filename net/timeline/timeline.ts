import type { Snapshot } from '../../core/base/state/snapshot.ts';
import { advance } from '../../core/simulation/game/advance.ts';
import { acceptsCommand, NO_COMMANDS, type PlayerCommand } from '../../core/simulation/game/commands.ts';
import type { GameEvent } from '../../core/simulation/game/events.ts';
import type { Game } from '../../core/simulation/game/game.ts';
import type { ConfirmedStep } from '../../core/simulation/game/match.ts';
import { InputLayout } from '../../core/simulation/input/input.ts';
import type { EventQueue } from '../peer/event-queue.ts';
import type { InputStatus } from '../session/session-types.ts';
import { EventLedger } from './event-ledger.ts';
import { HISTORY_FRAMES, InputQueue, type QueuedCommand, REACH_FRAMES } from './input-queue.ts';
import type { StepBudget } from './step-budget.ts';

type Step<State, Input> = ConfirmedStep<State, Input>;

/** The first mispredicted step: how far back it is, and the slots that it had wrong. */
export interface Correction {
  readonly depth: number;
  readonly slots: number;
}

/** Steps that are being taken again. They replace the pending ones together, once they have reached the present. */
interface Resimulation<State, Input> {
  readonly from: Snapshot<State>;
  readonly steps: Step<State, Input>[];
  readonly events: GameEvent[][];
}

/** Steps, predicts, rolls back and confirms. It knows no clock and no network. A step that throws changes nothing. */
export class Timeline<State, Input> {
  readonly layout: InputLayout<Input>;
  queues: readonly InputQueue<Input>[];
  confirmed: Snapshot<State>;
  present: Snapshot<State>;
  previousState: State;
  /** The frame of the last restore, before which no inputs are kept, and a count of restores. */
  origin = 0;
  generation = 0;
  /** Called with each confirmed snapshot, in order. */
  onConfirmed: ((snapshot: Snapshot<State>) => void) | undefined;
  readonly #game: Game<State, Input>;
  readonly #events: EventQueue<State, Input>;
  readonly #ledger: EventLedger<State, Input>;
  /** The steps from `confirmed` to `present`. */
  #pending: Step<State, Input>[] = [];
  /** A rollback that ran out of time, and goes on in the next update. */
  #unfinished: Resimulation<State, Input> | undefined;

  constructor(game: Game<State, Input>, first: Snapshot<State>, slots: number, events: EventQueue<State, Input>) {
    this.#game = game;
    this.#events = events;
    this.layout = new InputLayout(game.input);
    this.queues = Array.from({ length: slots }, () => new InputQueue(this.layout));
    this.confirmed = this.present = first;
    this.previousState = first.state;
    this.#ledger = new EventLedger(events);
  }

  /** Every slot's input is known before this frame. */
  get known(): number {
    let known = Infinity;
    for (const queue of this.queues) if (!queue.vacant && queue.end < known) known = queue.end;
    return known;
  }

  /** No player can honestly send an input for this frame, or for a later one. */
  get reach(): number {
    return this.confirmed.frame + REACH_FRAMES;
  }

  /** The first frame whose inputs are still kept. */
  get oldest(): number {
    return Math.max(this.origin, this.confirmed.frame - HISTORY_FRAMES);
  }

  inputStatus(slot: number): InputStatus {
    const queue = this.queues[slot];
    const frame = this.present.frame - 1;
    if (frame < 0) return queue.vacant ? 'disconnected' : 'confirmed';
    if (!queue.knows(frame)) return 'predicted';
    return queue.at(frame) === null ? 'disconnected' : 'confirmed';
  }

  step(): void {
    const events: GameEvent[] = [];
    const step = this.#simulate(this.present, events);
    this.#ledger.record(this.present.frame, events);
    this.#pending.push(step);
    this.previousState = this.present.state;
    this.present = step.snapshot;
  }

  /**
   * Simulates again from the first step whose inputs have turned out wrong, if there is one, for as long as the budget
   * lasts. Returns the correction once it has reached the present. Until then, no new step may be taken.
   */
  rollback(budget: StepBudget): Correction | undefined {
    const index = this.#firstWrong(this.#pending);
    const unfinished = this.#unfinished;
    this.#unfinished = undefined;
    if (index < 0) return undefined;
    const from = index === 0 ? this.confirmed : this.#pending[index - 1].snapshot;
    const redo = unfinished?.from === from ? unfinished : { from, steps: [], events: [] };
    const wrongAgain = this.#firstWrong(redo.steps);
    if (wrongAgain >= 0) redo.steps.length = redo.events.length = wrongAgain;
    const depth = this.#pending.length - index;
    this.#unfinished = redo;
    while (redo.steps.length < depth) {
      if (!budget.tryStep()) return undefined;
      this.#resimulateStep(redo);
    }
    const slots = this.#wrongSlots(this.#pending[index]);
    const before = this.present.state;
    this.#finishResimulation(redo);
    this.#events.post('rollback', { frame: this.present.frame, depth, before, after: this.present.state });
    return { depth, slots };
  }

  /** Makes the steps before the frame `limit` final. Their inputs must be known, and `rollback` must have seen them. */
  confirm(limit: number): void {
    const end = Math.min(limit, this.#unfinished?.from.frame ?? Infinity);
    while (this.confirmed.frame < end && this.#pending.length > 0) {
      const step = this.#pending.shift() as Step<State, Input>;
      this.#events.post('confirmed', step);
      this.#ledger.confirm(this.confirmed.frame);
      this.confirmed = step.snapshot;
      this.onConfirmed?.(step.snapshot);
    }
  }

  /** Goes on from a peer's snapshot and inputs. Throws, and changes nothing, if the game can't step from it. */
  restore(snapshot: Snapshot<State>, queues: readonly InputQueue<Input>[]): void {
    this.#simulate(snapshot, [], queues);
    this.#ledger.cancelAll();
    this.#unfinished = undefined;
    this.queues = queues;
    this.#pending = [];
    this.present = snapshot;
    this.previousState = snapshot.state;
    this.origin = snapshot.frame;
    this.#adopt(snapshot);
  }

  /** The snapshot after another one, by inputs that are confirmed already. It changes nothing. */
  replayStep(snapshot: Snapshot<State>): Snapshot<State> {
    return this.#simulate(snapshot, []).snapshot;
  }

  /** Replaces the confirmed snapshot with another of the same frame, and steps from it to the present. */
  rebase(from: Snapshot<State>): void {
    this.#simulate(from, []);
    const redo: Resimulation<State, Input> = { from, steps: [], events: [] };
    while (redo.steps.length < this.#pending.length) this.#resimulateStep(redo);
    this.#finishResimulation(redo);
    this.#adopt(from);
  }

  #adopt(snapshot: Snapshot<State>): void {
    this.confirmed = snapshot;
    this.generation++;
    this.#events.post('restored', snapshot);
  }

  #firstWrong(steps: readonly Step<State, Input>[]): number {
    for (let index = 0; index < steps.length; index++) if (this.#wrongSlots(steps[index]) !== 0) return index;
    return -1;
  }

  #wrongSlots({ inputs, disconnected, commands, snapshot }: Step<State, Input>): number {
    const frame = snapshot.frame - 1;
    let wrong = 0;
    for (let slot = 0; slot < inputs.length; slot++) {
      const queue = this.queues[slot];
      if (!queue.knows(frame)) continue;
      const actual = queue.at(frame);
      const wasEmpty = (disconnected & (1 << slot)) !== 0;
      if (actual === null ? !wasEmpty : wasEmpty || !this.layout.equal(actual, inputs[slot])) wrong |= 1 << slot;
      if (this.#commandAt(queue, frame) && !commands.some(({ player }) => player === slot)) wrong |= 1 << slot;
    }
    return wrong;
  }

  #resimulateStep({ from, steps, events }: Resimulation<State, Input>): void {
    const emitted: GameEvent[] = [];
    steps.push(this.#simulate(steps.at(-1)?.snapshot ?? from, emitted));
    events.push(emitted);
  }

  #finishResimulation({ from, steps, events }: Resimulation<State, Input>): void {
    this.#pending.splice(this.#pending.length - steps.length, steps.length, ...steps);
    this.#unfinished = undefined;
    this.previousState = (steps.at(-2)?.snapshot ?? from).state;
    this.present = steps.at(-1)?.snapshot ?? from;
    for (let i = 0; i < events.length; i++) this.#ledger.record(from.frame + i, events[i]);
  }

  #simulate(from: Snapshot<State>, events: GameEvent[], queues = this.queues): Step<State, Input> {
    const inputs: Input[] = [];
    let disconnected = 0;
    let commands: readonly PlayerCommand[] = NO_COMMANDS;
    for (let slot = 0; slot < queues.length; slot++) {
      const queue = queues[slot];
      const input = queue.knows(from.frame) ? queue.at(from.frame) : this.#predict(queue, slot, from.frame);
      if (input === null) disconnected |= 1 << slot;
      inputs.push(input ?? this.layout.neutral);
      const command = this.#commandAt(queue, from.frame);
      if (command) commands = [...commands, { player: slot, data: command.data }];
    }
    const snapshot = advance(this.#game, from, { inputs, disconnected, commands }, events);
    return { inputs, disconnected, commands, snapshot };
  }

  /** A command that has arrived, unless the game refuses it. None is ever predicted. */
  #commandAt(queue: InputQueue<Input>, frame: number): QueuedCommand | undefined {
    const command = queue.commandAt(frame);
    return command && acceptsCommand(this.#game, command.data) ? command : undefined;
  }

  #predict(queue: InputQueue<Input>, player: number, frame: number): Input {
    const last = queue.at(queue.end - 1) ?? this.layout.neutral;
    if (!this.#game.predict) return last;
    return this.layout.quantise(this.#game.predict(last, { player, framesAhead: frame - queue.end + 1 }), last);
  }
}
