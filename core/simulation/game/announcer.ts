import { Emitter } from '../../base/support/emitter.ts';
import type { GameEvent } from './events.ts';
import type { ConfirmedStep, MatchEvents } from './match.ts';

/** Emits a session's events for a match that never rolls back: each is predicted and then at once confirmed. */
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
