import type { Snapshot } from '../../core/base/state/snapshot.ts';
import { advance } from '../../core/simulation/game/advance.ts';
import type { GameEvent } from '../../core/simulation/game/events.ts';
import type { Game } from '../../core/simulation/game/game.ts';
import type { ConfirmedStep } from '../../core/simulation/game/match.ts';
import { InputLayout } from '../../core/simulation/input/input.ts';
import type { EventQueue } from '../peer/event-queue.ts';
import type { InputStatus } from '../session/session-types.ts';
import { EventLedger } from './event-ledger.ts';
import { InputQueue, REACH_FRAMES } from './input-queue.ts';

type Step<State, Input> = ConfirmedStep<State, Input>;

/** The first mispredicted step: how far back it is, and the slots that it had wrong. */
export interface Correction {
  readonly depth: number;
  readonly slots: number;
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
  readonly #ledger: EventLedger;
  /** The steps from `confirmed` to `present`. */
  #pending: Step<State, Input>[] = [];

  constructor(game: Game<State, Input>, first: Snapshot<State>, slots: number, events: EventQueue<State, Input>) {
    this.#game = game;
    this.#events = events;
    this.layout = new InputLayout(game.input);
    this.queues = Array.from({ length: slots }, () => new InputQueue(this.layout));
    this.confirmed = this.present = first;
    this.previousState = first.state;
    this.#ledger = new EventLedger((notice) => events.post('event', notice));
  }

  /** Every slot's input is known before this frame. */
  get known(): number {
    let known = Infinity;
    for (const queue of this.queues) if (!queue.vacant && queue.end < known) known = queue.end;
    return known;
  }

  /** Inputs from this frame on would overwrite ones that are still needed. */
  get reach(): number {
    return this.confirmed.frame + REACH_FRAMES;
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

  /** Simulates again from the first step whose inputs have turned out wrong, if there is one. */
  rollback(): Correction | undefined {
    for (let index = 0; index < this.#pending.length; index++) {
      const slots = this.#wrongSlots(this.#pending[index]);
      if (slots === 0) continue;
      const before = this.present.state;
      const depth = this.#pending.length - index;
      this.#resimulate(index, index === 0 ? this.confirmed : this.#pending[index - 1].snapshot);
      this.#events.post('rollback', { frame: this.present.frame, depth, before, after: this.present.state });
      return { depth, slots };
    }
    return undefined;
  }

  /** Makes the steps before the frame `limit` final. Their inputs must be known, with no rollback due. */
  confirm(limit: number): void {
    while (this.confirmed.frame < limit && this.#pending.length > 0) {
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
    for (let { frame } = this.confirmed; frame < this.present.frame; frame++) {
      this.#ledger.record(frame, []);
      this.#ledger.confirm(frame);
    }
    this.queues = queues;
    this.#pending = [];
    this.present = snapshot;
    this.previousState = snapshot.state;
    this.origin = snapshot.frame;
    this.#adopt(snapshot);
  }

  /** Replaces a confirmed frame with a peer's version, and steps from it to the present with the same inputs. */
  rebase(snapshot: Snapshot<State>): void {
    let base = snapshot;
    while (base.frame < this.confirmed.frame) base = this.#simulate(base, []).snapshot;
    this.#simulate(base, []);
    this.#resimulate(0, base);
    this.#adopt(base);
  }

  #adopt(snapshot: Snapshot<State>): void {
    this.confirmed = snapshot;
    this.generation++;
    this.#events.post('restored', snapshot);
  }

  #wrongSlots({ inputs, disconnected, snapshot }: Step<State, Input>): number {
    const frame = snapshot.frame - 1;
    let wrong = 0;
    for (let slot = 0; slot < inputs.length; slot++) {
      const queue = this.queues[slot];
      if (!queue.knows(frame)) continue;
      const actual = queue.at(frame);
      const wasEmpty = (disconnected & (1 << slot)) !== 0;
      if (actual === null ? !wasEmpty : wasEmpty || !this.layout.equal(actual, inputs[slot])) wrong |= 1 << slot;
    }
    return wrong;
  }

  #resimulate(index: number, from: Snapshot<State>): void {
    const steps = this.#pending.slice(0, index);
    const emitted: GameEvent[][] = [];
    let previous = from;
    let present = from;
    while (present.frame < this.present.frame) {
      const events: GameEvent[] = [];
      const step = this.#simulate(present, events);
      steps.push(step);
      emitted.push(events);
      previous = present;
      present = step.snapshot;
    }
    this.#pending = steps;
    this.previousState = previous.state;
    this.present = present;
    for (let i = 0; i < emitted.length; i++) this.#ledger.record(from.frame + i, emitted[i]);
  }

  #simulate(from: Snapshot<State>, events: GameEvent[], queues = this.queues): Step<State, Input> {
    const inputs: Input[] = [];
    let disconnected = 0;
    for (let slot = 0; slot < queues.length; slot++) {
      const queue = queues[slot];
      const input = queue.knows(from.frame) ? queue.at(from.frame) : this.#predict(queue, slot, from.frame);
      if (input === null) disconnected |= 1 << slot;
      inputs.push(input ?? this.layout.neutral);
    }
    return { inputs, disconnected, snapshot: advance(this.#game, from, inputs, disconnected, events) };
  }

  #predict(queue: InputQueue<Input>, player: number, frame: number): Input {
    const last = queue.at(queue.end - 1) ?? this.layout.neutral;
    if (!this.#game.predict) return last;
    return this.layout.quantise(this.#game.predict(last, { player, framesAhead: frame - queue.end + 1 }), last);
  }
}
