import { createLocalMatch, type LocalMatch } from 'tickback';
import { startLoop } from 'tickback/render';
import type { App } from '../app.ts';
import { takeSeat } from '../input/seat.ts';
import { type FightState, MAX_WINS_NEEDED, type Pad, type Player } from '../rules/index.ts';
import { showFightView } from '../scene/fight-view.ts';
import { playSounds } from '../sound/sounds.ts';
import { type FightRoom, followNames, ownSlot, playerIn } from '../support/fight-room.ts';
import type { Scope } from '../support/scope.ts';
import type { Chat } from '../ui/chat.ts';
import { onEscape, openDialog } from '../ui/dialog.ts';
import { box, button, setText } from '../ui/fields.ts';
import { gearPanel } from '../ui/gear.ts';
import { shareLink } from '../ui/online-menu.ts';
import { toolButton } from '../ui/toolbar.ts';
import { menuButton } from './common.ts';

/** Dresses the others' fighters as the room says. They are never ready here, or the preview would start a fight. */
function followOthers(scope: Scope, room: FightRoom, preview: LocalMatch<FightState, Pad>): void {
  const shown: string[] = [];
  const refresh = (): void => {
    for (const slot of [0, 1].filter((slot) => slot !== ownSlot(room))) {
      const { outfit = 0, weapon = 0 } = playerIn(room, slot)?.data ?? {};
      if (shown[slot] !== `${outfit} ${weapon}`) preview.command({ outfit, weapon }, slot);
      shown[slot] = `${outfit} ${weapon}`;
    }
  };
  refresh();
  scope.defer(room.on('change', refresh));
}

/** Starts this player's fighter as the room last knew it, and tells the room of each change. */
function publishOwn(room: FightRoom, preview: LocalMatch<FightState, Pad>, slot: number): void {
  const doneWith = room.match?.seed;
  let told: Player | undefined;
  preview.command({ outfit: 0, weapon: 0, ...room.memberData, ready: playerIn(room, slot)?.wantsMatch }, slot);
  preview.on('confirmed', ({ snapshot }) => {
    const player = snapshot.state.players[slot];
    // The match may have begun in an earlier step of this update.
    if (room.match?.seed !== doneWith) return;
    room.setMemberData({ outfit: player.outfit, weapon: player.weapon, doneWith });
    if (player.ready !== told?.ready) room.setReady(player.ready);
    told = player;
  });
}

function rulesButton(room: FightRoom): { element: HTMLElement; update(): void } {
  const winsNeeded = (): number => room.roomData?.winsNeeded ?? 1;
  const element = toolButton('Rounds', () => {
    if (room.isHost) room.setRoomData({ winsNeeded: (winsNeeded() % MAX_WINS_NEEDED) + 1 });
  });
  return {
    element,
    update() {
      element.disabled = !room.isHost;
      setText(element, `First to ${winsNeeded()}`);
    },
  };
}

/**
 * The character select of an online room. A local match at its choice of gear shows the fighters and reads the keys.
 * The room carries the choices, and starts the match once both players are ready.
 */
export function showLobby(app: App, scope: Scope, room: FightRoom, chat: Chat): void {
  const preview = createLocalMatch({ game: app.fight.game, players: 2, seed: 'lobby' });
  const own = ownSlot(room);
  const seats = [0, 1].map((slot) => (slot === own ? takeSeat(scope, app.controls.solo) : undefined));
  followOthers(scope, room, preview);
  if (own !== undefined) publishOwn(room, preview, own);

  const openMenu = (): void => {
    openDialog(scope, ({ close }) => ({
      title: `Room ${room.code}`,
      body: [shareLink('Link to play', `room=${room.code}`), shareLink('Link to watch', `watch=${room.code}`)],
      actions: [button('Back', close, 'primary'), menuButton(app, 'Leave')],
    }));
  };
  onEscape(scope, openMenu);
  const view = showFightView(app, scope, preview, app.root);
  const [gear, rules, names] = [gearPanel(app.fight.model, seats), rulesButton(room), followNames(scope, room)];
  const tools = box('tools', rules.element, chat.button, toolButton('Menu', openMenu));
  view.element.classList.add('lobby');
  view.element.append(gear.element, box('link', `Room ${room.code}`), chat.element, tools);
  gear.element.querySelector<HTMLElement>('.primary')?.focus();
  playSounds(scope, preview);

  const draw = (seconds: number): void => {
    const players = preview.state.players.map((player, slot) =>
      slot === own ? player : { ...player, ready: playerIn(room, slot)?.wantsMatch ?? false },
    );
    view.draw(seconds);
    gear.update(
      { ...preview.state, players },
      names.map((name, slot) => (playerIn(room, slot)?.present ? name : `${name} (away)`)),
    );
    rules.update();
  };
  scope.defer(startLoop(preview, { input: (slot) => seats[slot]?.read(), draw }));
}
