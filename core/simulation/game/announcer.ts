import { Emitter } from '../../base/support/emitter.ts';
import type { GameEvent } from './events.ts';
import type { ConfirmedStep, MatchEvents } from './match.ts';

/** Tells listeners of steps that are final at once, in the same way as a session tells of its own. */
export class EventAnnouncer<State, Input> extends Emitter<MatchEvents<State, Input>> {
  private nextId = 0;

  announce(step: ConfirmedStep<State, Input>, events: readonly GameEvent[]): void {
    this.emit('confirmed', step);
    if (!this.hears('event')) return;
    for (const event of events) {
      const id = this.nextId++;
      this.emit('event', { ...event, id, status: 'predicted' });
      this.emit('event', { ...event, id, status: 'confirmed' });
    }
  }
}
