import { BitReader } from '../../core/base/bytes/bits.ts';
import { encodeData } from '../../core/base/state/data.ts';
import { diffValues } from '../../core/base/state/difference.ts';
import { hashValue } from '../../core/base/state/hash.ts';
import { readValue } from '../../core/base/state/value-codec.ts';
import { show } from '../../core/base/support/errors.ts';
import { definitionsOf } from '../../core/simulation/game/game.ts';
import { fieldFormats } from '../../core/simulation/input/input.ts';
import type { PeerOptions, Refusal } from '../session/session-types.ts';
import { MAX_TEXT_LENGTH } from '../tuning/limits.ts';
import type { Greeting, Terms } from './messages.ts';

/** What peers must agree on before they exchange inputs. */
export function termsOf<State, Input>({ game, seed, players, settings }: PeerOptions<State, Input>): Terms {
  return {
    game: game.id.slice(0, MAX_TEXT_LENGTH),
    input: hashValue([game.id, game.input.buttons, game.input.axes, fieldFormats(game.input), game.rate]),
    rigs: hashValue(
      definitionsOf(game)
        .map(({ hash }) => hash)
        .sort(),
    ),
    seed: hashValue(seed),
    slots: players.length,
    players: hashValue(players),
    settings: settings === undefined ? new Uint8Array() : encodeData(settings),
  };
}

function settingsOf({ settings }: Terms): unknown {
  return settings.length > 0 ? readValue(new BitReader(settings)) : undefined;
}

export function refusal(peer: string, reason: Refusal['reason'], cause: string): Refusal {
  return { peer, reason, message: `peer ${show(peer)} ${cause}` };
}

export function timeoutRefusal(ownId: string): Refusal {
  return refusal(ownId, 'timeout', 'got no answer in connectTimeoutMs; is the match over?');
}

/** The first of a peer's terms that differs. A greeting that could not be read is of another protocol version. */
export function compareTerms(peer: string, ours: Terms, greeting: Greeting | undefined): Refusal | undefined {
  const sameBuild = '; load the same build on both';
  const theirs = greeting?.terms;
  if (!theirs) return refusal(peer, 'protocol', `has another protocol version${sameBuild}`);
  if (theirs.game !== ours.game)
    return refusal(peer, 'game', `has the game id ${show(theirs.game)}, not ${show(ours.game)}${sameBuild}`);
  if (theirs.input !== ours.input) return refusal(peer, 'game', `has other inputs or rate${sameBuild}`);
  if (theirs.rigs !== ours.rigs)
    return refusal(peer, 'rigs', `has other definitions, such as a rig or a world${sameBuild}`);
  if (theirs.seed !== ours.seed) return refusal(peer, 'seed', 'has another seed; pass the same on both');
  // Ids change as players rejoin, so only those who start together compare them.
  if (theirs.slots !== ours.slots || (greeting.role === 'start' && theirs.players !== ours.players))
    return refusal(peer, 'players', 'has other players; pass the same on both, in the same order');
  const [difference] = diffValues('settings', settingsOf(ours), settingsOf(theirs));
  if (!difference) return undefined;
  const { path, local, remote } = difference;
  return refusal(peer, 'game', `has ${path} ${show(remote)}, not ${show(local)}; pass the same settings on both`);
}
