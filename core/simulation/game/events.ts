/** Something that a step emitted, for sound, particles or the HUD. */
export interface GameEvent<Data = unknown> {
  readonly name: string;
  readonly data: Data;
  /** `ctx.frame` of the step that emitted it. */
  readonly frame: number;
}

/** An event as a listener hears it: once as predicted, then once as confirmed or cancelled. */
export interface EventNotice<Data = unknown> extends GameEvent<Data> {
  /** The same in both notices of an event, and unique on this peer. */
  readonly id: number;
  readonly status: 'predicted' | 'confirmed' | 'cancelled';
}

/** What a rollback did to an event that was predicted, and that has no verdict yet. */
export interface EventRevision {
  /** The `id` of its notices. */
  readonly id: number;
  /** True if the present no longer has the event, and false if it has it again. */
  readonly withdrawn: boolean;
}

/** A kind of event with typed data. */
export interface EventType<Data> {
  readonly name: string;
  /** Whether an event is of this kind, which also types its data. */
  is<Event extends GameEvent>(event: Event): event is Event & GameEvent<Data>;
}

/** Names a kind of event, so that `ctx.emit` and listeners agree on the type of its data. */
export function defineEvent<Data = null>(name: string): EventType<Data> {
  return { name, is: <Event extends GameEvent>(event: Event): event is Event & GameEvent<Data> => event.name === name };
}
