import type { Seat } from '../input/seat.ts';
import { box, button, make, setText } from './fields.ts';
import { CANCEL, CONFIRM, type Panel } from './gear.ts';
import { winnerText } from './hud.ts';

/** Who won, and what to do next. */
export function resultPanel(
  seats: readonly (Seat | undefined)[],
  notes: readonly HTMLElement[],
  ...more: HTMLElement[]
): Panel {
  const here = seats.filter((seat) => seat !== undefined);
  const tapAll = (input: typeof CONFIRM) => (): void => {
    for (const seat of here) seat.tap(input);
  };
  const again = [button('Rematch', tapAll(CONFIRM), 'primary'), button('Change gear', tapAll(CANCEL))];
  const [title, score] = [make('h2', {}), make('p', { role: 'status' })];
  return {
    element: box('result', title, score, ...notes, box('actions', ...(here.length > 0 ? again : []), ...more)),
    update(state, names) {
      const [first, second] = state.players;
      const asking = state.players.findIndex(({ ready }) => ready);
      setText(title, winnerText(state, names));
      setText(score, `${first.wins} – ${second.wins}${asking < 0 ? '' : ` · ${names[asking]} wants a rematch`}`);
    },
  };
}
