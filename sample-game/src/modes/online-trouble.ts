import type { DesyncReport, Refusal, Session, Spectator } from 'tickback/net';
import type { App } from '../app.ts';
import type { FightState, Pad } from '../rules/index.ts';
import { type FightRoom, ownSlot, playerIn, returnToLobby } from '../support/fight-room.ts';
import type { Scope } from '../support/scope.ts';
import { type DialogContent, showDialog } from '../ui/dialog.ts';
import { button, make } from '../ui/fields.ts';
import { winnerText } from '../ui/hud.ts';
import { shareLink } from '../ui/online-menu.ts';
import { menuButton } from './common.ts';

interface Online {
  readonly app: App;
  readonly room: FightRoom;
  readonly match: Session<FightState, Pad> | Spectator<FightState, Pad>;
  readonly names: readonly string[];
  saveButton(): HTMLElement;
}

function rematchButton({ room }: Online, label: string, asked: string): HTMLElement[] {
  const ask = (): void => {
    room.rematch();
    asker.textContent = asked;
  };
  const asker = button(label, ask, 'primary');
  return room.isSpectator ? [] : [asker];
}

function refused({ reason, message }: Refusal): DialogContent {
  const cause = ['rigs', 'game', 'protocol'].includes(reason)
    ? 'The two pages have different fighters or rules. Open the game from the same site, and reload both.'
    : 'The others would not let this page into the match.';
  return { title: 'The match was refused', body: [cause, make('p', { className: 'note' }, message)], actions: [] };
}

function desynced(online: Online, { message }: DesyncReport): DialogContent {
  const cause =
    'The two machines no longer agree about the fight. This is a bug in the game, and the replay helps to find it.';
  return {
    title: 'Out of sync',
    body: [cause, make('p', { className: 'note' }, message)],
    actions: [online.saveButton(), ...rematchButton(online, 'Start a new match', 'Waiting for your opponent…')],
  };
}

function gone(online: Online, slot: number, cause: string, ...actions: HTMLElement[]): DialogContent {
  return {
    title: `${online.names[slot]} is gone`,
    body: [cause, shareLink('Link to play', `room=${online.room.code}`)],
    actions: [...actions, online.saveButton()],
  };
}

function lost(online: Online, slot: number): DialogContent {
  const cause = 'The connection to them was lost. If they come back, the match goes on.';
  return gone(online, slot, cause, ...rematchButton(online, 'Wait for a new opponent', 'Waiting for a new opponent…'));
}

function left(online: Online, slot: number): DialogContent {
  const another = online.room.isSpectator ? [] : [button('Quick match', () => online.app.go('quick'))];
  return gone(online, slot, 'They left the room. Whoever opens this link next takes their place.', ...another);
}

function over({ match: { state }, names, saveButton }: Online): DialogContent {
  const result = state.phase === 'matchOver' ? `${winnerText(state, names)}. ` : '';
  return {
    title: 'The match is over',
    className: '',
    body: [`${result}The players have left.`],
    actions: [saveButton()],
  };
}

/** Gives a screen to each thing that can stop a match. Call the function that it returns on each drawing. */
export function watchForTrouble(online: Online, scope: Scope): () => void {
  const { app, room, match } = online;
  const tell = (shown: Scope, content: DialogContent): void => {
    const actions = [...content.actions, menuButton(app, 'Leave')];
    showDialog(shown, { className: 'problem', ...content, actions, escape: () => app.go('') });
  };

  let fault: DialogContent | undefined;
  const noteFault = (content: DialogContent): void => {
    fault ??= content;
  };
  match.on('refused', (refusal) => noteFault(refused(refusal)));
  // A spectator recovers from a desync by itself, with a fresh snapshot.
  if (!room.isSpectator) match.on('desync', (report) => noteFault(desynced(online, report)));

  let leaver = -1;
  const noticeLeaver = (): void => {
    if (leaver >= 0) {
      // The newcomer chooses its gear there.
      if (playerIn(room, leaver)) returnToLobby(room);
      return;
    }
    leaver = [0, 1].findIndex((slot) => !playerIn(room, slot));
    if (leaver >= 0) room.rematch();
  };
  scope.defer(room.on('change', noticeLeaver));

  // A page that has just come back is itself disconnected, until the frame at which the others let it in.
  const lostSlot = (): number =>
    [0, 1].findIndex((slot) => slot !== ownSlot(room) && match.inputStatus(slot) === 'disconnected');
  const showOver = scope.toggle((shown) => tell(shown, over(online)));
  const showLeft = scope.toggle((shown) => tell(shown, left(online, leaver)));
  const showFault = scope.toggle((shown) => fault && tell(shown, fault));
  const showLost = scope.toggle((shown) => tell(shown, lost(online, lostSlot())));

  return () => {
    // Only the first that applies is shown: the later ones wait for a player who is no longer there.
    const dialogs = new Map([
      [showOver, 'ended' in match && match.ended],
      [showLeft, leaver >= 0],
      [showFault, fault !== undefined],
      [showLost, match.status === 'playing' && lostSlot() >= 0],
    ]);
    const first = [...dialogs.keys()].find((show) => dialogs.get(show));
    for (const show of dialogs.keys()) show(show === first);
  };
}
