import { fx, type StepContext } from 'tickback';
import type { Arena } from './arena.ts';
import { MenuUsed } from './events.ts';
import type { Pad } from './input.ts';
import { type Dress, giveGear } from './lobby.ts';
import { placeFighter, resetMatch } from './rounds.ts';
import type { FightState, Player } from './state.ts';

// The menus are part of the simulation and are worked with the same inputs. So spectators, replays and rollback
// need nothing extra.

/** For this long after a match, buttons are taken to be left over from the fight. */
export const REMATCH_DELAY = 30;

type MenuKey = 'confirm' | 'cancel' | 'left' | 'right' | 'up' | 'down' | '';

function heldKey({ light, heavy, x, depth }: Pad): MenuKey {
  if (light) return 'confirm';
  if (heavy) return 'cancel';
  if (fx.abs(x) > fx.HALF) return x > 0 ? 'right' : 'left';
  if (fx.abs(depth) > fx.HALF) return depth > 0 ? 'up' : 'down';
  return '';
}

function pressedKey(player: Player, pad: Pad): MenuKey {
  const key = heldKey(pad);
  if (key === player.menuKey) return '';
  player.menuKey = key;
  return key;
}

function setReady(player: Player, slot: number, ready: boolean, context: StepContext): void {
  if (player.ready !== ready) context.emit(MenuUsed, { player: slot, action: ready ? 'confirm' : 'cancel' });
  player.ready = ready;
}

function cycle(index: number, forward: boolean, count: number): number {
  return (index + (forward ? 1 : count - 1)) % count;
}

function choose(arena: Arena, state: FightState, slot: number, pad: Pad, context: StepContext): void {
  const { outfits, weapons } = arena.model;
  const player = state.players[slot];
  const key = pressedKey(player, pad);
  if (pad.bot > 0 && !player.ready) {
    player.outfit = context.random.int(0, outfits.length - 1);
    player.weapon = context.random.int(0, weapons.length - 1);
    player.ready = true;
    placeFighter(arena, state, slot);
  } else if (key === 'confirm' || key === 'cancel') {
    setReady(player, slot, key === 'confirm', context);
  } else if (key !== '' && !player.ready) {
    if (key === 'left' || key === 'right') player.outfit = cycle(player.outfit, key === 'right', outfits.length);
    else player.weapon = cycle(player.weapon, key === 'down', weapons.length);
    placeFighter(arena, state, slot);
    context.emit(MenuUsed, { player: slot, action: 'change' });
  }
}

/** Left and right change the outfit, up and down the weapon. Light confirms, and heavy takes that back. */
export function stepChoose(arena: Arena, state: FightState, pads: readonly Pad[], context: StepContext<Dress>): void {
  for (const { player: slot, data } of context.commands) {
    giveGear(arena, state.players[slot], data);
    state.players[slot].ready = data.ready === true;
    placeFighter(arena, state, slot);
  }
  for (const [slot, pad] of pads.entries()) choose(arena, state, slot, pad, context);
  if (state.players.every(({ ready }) => ready)) resetMatch(arena, state, 'intro');
}

/** Light asks for a rematch, which takes both players. Heavy goes back to the choice of gear. */
export function stepMatchOver(arena: Arena, state: FightState, pads: readonly Pad[], context: StepContext): void {
  const keys = state.players.map((player, slot) => pressedKey(player, pads[slot]));
  if (state.phaseFrames < REMATCH_DELAY) return;
  for (const [slot, player] of state.players.entries()) {
    if (pads[slot].bot > 0) player.ready = true;
    else if (keys[slot] === 'confirm') setReady(player, slot, true, context);
  }
  if (keys.includes('cancel')) resetMatch(arena, state, 'choose');
  else if (state.players.every(({ ready }) => ready)) resetMatch(arena, state, 'intro');
}
