import type { DesyncReport, NetworkMatch, Refusal } from 'tickback/net';
import type { Room } from 'tickback/peerjs';
import type { App } from '../app.ts';
import type { FightState, Pad } from '../rules/index.ts';
import { Scope } from '../support/scope.ts';
import { type DialogContent, showDialog } from '../ui/dialog.ts';
import { button, make } from '../ui/fields.ts';
import { shareLink } from '../ui/online-menu.ts';
import { menuButton } from './common.ts';

interface Online {
  readonly app: App;
  readonly room: Room;
  readonly match: NetworkMatch<FightState, Pad>;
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

/** Gives a screen to each thing that can go wrong in a match. Call the function that it returns on each drawing. */
export function watchForTrouble(online: Online, scope: Scope): () => void {
  const { app, room, match } = online;
  const tell = (shown: Scope, content: DialogContent): void => {
    const actions = [...content.actions, menuButton(app, 'Leave')];
    showDialog(shown, { ...content, className: 'problem', actions, escape: () => app.go('') });
  };
  let ending: Scope | undefined;
  const end = (content: DialogContent): void => {
    if (ending) return;
    ending = new Scope(scope);
    tell(ending, content);
  };
  match.on('refused', (refusal) => end(refused(refusal)));
  // A spectator recovers from a desync by itself, with a fresh snapshot.
  if (!room.isSpectator) match.on('desync', (report) => end(desynced(online, report)));

  const lostSlot = (): number => [0, 1].findIndex((slot) => match.inputStatus(slot) === 'disconnected');
  const showLost = scope.toggle((shown) => {
    const cause = 'The connection to them was lost. If they come back, the match goes on.';
    tell(
      shown,
      gone(
        online,
        lostSlot(),
        cause,
        ...rematchButton(online, 'Wait for a new opponent', 'Waiting for a new opponent…'),
      ),
    );
  });

  let hasLeft = false;
  const noticeLeaver = (): void => {
    const slot = [0, 1].find((slot) => !room.members.some(({ slots }) => slots.includes(slot)));
    if (slot === undefined || hasLeft) return;
    hasLeft = true;
    // The earlier screen's buttons wait for a player who is no longer there.
    ending?.close();
    ending = undefined;
    end(gone(online, slot, 'They left the room. Whoever opens this link next takes their place.'));
    room.rematch();
  };
  scope.defer(room.on('change', noticeLeaver));

  return () => showLost(!ending && match.status === 'playing' && lostSlot() >= 0);
}
