import { Emitter } from '../../core/base/support/emitter.ts';

/** A match whose states, rollbacks and events are set by the test. */
export function scriptedMatch<State>(first: State) {
  const emitter = new Emitter<Record<string, unknown>>();
  return {
    game: { rate: 60 },
    frame: 0,
    alpha: 0,
    state: first,
    previousState: first,
    on: emitter.on.bind(emitter),
    emit: emitter.emit.bind(emitter),
    step(state: State) {
      Object.assign(this, { previousState: this.state, state, frame: this.frame + 1 });
    },
    rollBack(after: State, previousState = after) {
      const before = this.state;
      Object.assign(this, { previousState, state: after });
      emitter.emit('rollback', { frame: this.frame, depth: 2, before, after });
    },
    restore(state: State) {
      Object.assign(this, { previousState: state, state });
      emitter.emit('restored', {});
    },
  };
}
