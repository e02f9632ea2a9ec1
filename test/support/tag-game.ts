import { defineEvent, defineGame, fx } from 'tickback';

export const jumped = defineEvent<{ player: number }>('jumped');

/** A small game whose state depends on every input, on the order of inputs, and on the generator. */
export const tagGame = defineGame({
  id: 'tag@1',
  input: { buttons: ['jump', 'b', 'c', 'd', 'e', 'f', 'g', 'h'], axes: ['x', 'y'] },
  init: ({ players, random }) => ({
    x: Array.from({ length: players }, () => fx.ZERO),
    trace: random.int(0, 999),
    absences: 0,
  }),
  step(state, inputs, ctx) {
    inputs.forEach((input, player) => {
      state.x[player] = fx.mod(fx.add(state.x[player], input.x), fx.from(100));
      for (const value of Object.values(input)) state.trace = (Math.imul(state.trace, 31) + Number(value)) | 0;
      if (ctx.isDisconnected(player)) state.absences++;
      if (!input.jump) return;
      state.trace ^= ctx.random.int(0, 255);
      ctx.emit(jumped, { player });
    });
  },
});
