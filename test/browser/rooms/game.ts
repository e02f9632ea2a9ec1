import { defineGame } from 'tickback';

/** Every input of every frame goes into `digest`, until a player presses `finish`. */
export const game = defineGame({
  id: 'digest@1',
  input: { buttons: ['tap', 'finish'], axes: ['x'] },
  init: ({ players }) => ({ digest: 0, frames: 0, taps: Array.from({ length: players }, () => 0), over: false }),
  step(state, inputs, ctx) {
    if (state.over) return;
    state.frames++;
    inputs.forEach((input, player) => {
      if (input.tap) state.taps[player]++;
      state.digest = (Math.imul(state.digest, 31) + input.x + Number(input.tap) + ctx.random.int(0, 99)) | 0;
      state.over ||= input.finish;
    });
  },
});
