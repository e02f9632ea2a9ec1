import { hashValue } from '../../core/base/state/hash.ts';
import { show } from '../../core/base/support/errors.ts';
import { definitionsOf, type Game } from '../../core/simulation/game/game.ts';
import { PROTOCOL_VERSION } from '../protocol/constants.ts';
import { MAX_GAME_KEY_LENGTH } from '../wire/signalling.ts';
import { ROOM_VERSION } from './room-messages.ts';
import type { GameName } from './room-types.ts';

const MAX_ID_LENGTH = 80;

/** The name under which a game is matched and listed. Builds that would refuse each other get different ones. */
export function gameKeyOf(name: GameName): string {
  if (typeof name === 'string' && name !== '' && name.length <= MAX_GAME_KEY_LENGTH) return name;
  const game = name as Game<unknown, unknown> | undefined;
  if (typeof game?.step !== 'function')
    throw new TypeError(
      `game must be what defineGame returns, or a name of up to ${MAX_GAME_KEY_LENGTH} characters, not ${show(name)}`,
    );
  const definitions = definitionsOf(game).map(({ hash }) => hash);
  const build = hashValue([PROTOCOL_VERSION, ROOM_VERSION, game.id, game.input, game.rate, definitions.sort()]);
  // Cutting a character in half would give a name that a URL can't carry.
  return `${encodeURIComponent(game.id).slice(0, MAX_ID_LENGTH)} ${build}`;
}
