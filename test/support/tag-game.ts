import { angleField, defineEvent, defineGame, fx, integerField } from 'tickback';
import { hashValue } from '../../core/base/state/hash.ts';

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

/** The same with settings, an integer, an angle and commands. `landed` lists each command as "frame player id". */
export const shopGame = defineGame({
  id: 'shop@1',
  input: { ...tagGame.input, fields: { item: integerField(-3, 900), aim: angleField() } },
  isCommand: (data) => typeof data.id === 'string',
  init: (ctx) => ({ ...tagGame.init(ctx), settings: ctx.settings ?? null, landed: [] }),
  step(state, inputs, ctx) {
    tagGame.step(state, inputs, ctx);
    if (ctx.frame === 0) state.trace ^= hashValue(JSON.stringify(state.settings));
    for (const { player, data } of ctx.commands) {
      state.landed.push(`${ctx.frame} ${player} ${data.id}`);
      state.trace ^= hashValue([player, data]);
    }
  },
});
