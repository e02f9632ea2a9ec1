import { createSession, createSimulatedNetwork, type Session, type SimulatedNetwork } from 'tickback/net';
import { showNetworkPanel, startLoop } from 'tickback/render';
import type { App } from '../app.ts';
import { type Seat, takeSeat } from '../input/seat.ts';
import { createSparring } from '../input/sparring.ts';
import type { FightState, Pad } from '../rules/index.ts';
import { showFightView } from '../scene/fight-view.ts';
import { playSounds } from '../sound/sounds.ts';
import { Scope } from '../support/scope.ts';
import { onEscape } from '../ui/dialog.ts';
import { box, button, make, radios, setText, slider, toggle } from '../ui/fields.ts';
import { keyHints, showTouch } from '../ui/hints.ts';
import { showHud } from '../ui/hud.ts';
import { networkFields } from '../ui/network-fields.ts';
import { openSettings } from '../ui/settings-screen.ts';
import { toolButton } from '../ui/toolbar.ts';
import { menuButton, randomSeed, showCrash } from './common.ts';

type Peer = Session<FightState, Pad>;

const NAMES = ['Red', 'Blue'];
/** Enough to ride out the top of the latency slider without waiting. */
const PREDICTION_WINDOW = 20;
/** The network's clock moves in steps no longer than this, so that a slow screen adds no latency. */
const MAX_TICK_MS = 1000 / 60;
const MAX_GAP_MS = 500;
const STALL_MS = 1000;
const EXPLANATIONS = {
  rollback:
    "Each peer guesses the other's input, and corrects itself when the real one arrives. Your own moves stay instant.",
  lockstep: "Each peer waits for the other's input. The game slows down unless the input delay covers the latency.",
};

function labFields(network: SimulatedNetwork, peers: readonly Peer[], last: HTMLElement): HTMLElement {
  const netcode = radios('Netcode', ['Rollback', 'Lockstep']);
  const delay = slider('Input delay', { max: 15, step: 1, value: 2 }, ' frames');
  const explanation = make('p', { className: 'note' });
  const apply = (): void => {
    const isLockstep = netcode.value === 'Lockstep';
    for (const peer of peers) {
      peer.setInputDelay(delay.control.valueAsNumber);
      peer.setPredictionWindow(isLockstep ? 0 : PREDICTION_WINDOW);
    }
    explanation.textContent = isLockstep ? EXPLANATIONS.lockstep : EXPLANATIONS.rollback;
  };
  for (const field of [netcode.element, delay.control]) field.addEventListener('input', apply);
  apply();
  const { presets, sliders } = networkFields((conditions) => network.configure(conditions));
  const stall = toolButton('Stall for a second', () => network.hold(NAMES[0], STALL_MS));
  return box(
    'fields',
    box('netcode', netcode.element, explanation),
    box('connection', presets, stall),
    box('sliders', delay.row, ...sliders),
    last,
  );
}

/** Returns a function that reports a peer's frames a second, over the last second of the network's time. */
function measureSpeed(network: SimulatedNetwork, peer: Peer): () => string {
  let [since, frame, text] = [network.now, peer.frame, ''];
  return () => {
    const seconds = (network.now - since) / 1000;
    if (seconds < 1) return text;
    text = ` · ${Math.round((peer.frame - frame) / seconds)} frames a second`;
    [since, frame] = [network.now, peer.frame];
    return text;
  };
}

/** A phone has no room for both, so this swaps the sliders for the touch controls and back. */
function touchButton(scope: Scope, { controls }: Seat, lab: HTMLElement): HTMLElement {
  const setShown = scope.toggle((shown) => showTouch(shown, controls, lab));
  const swap = (): void => {
    const isShown = lab.classList.toggle('touching');
    setShown(isShown);
    swapper.textContent = isShown ? 'Sliders' : 'Play';
  };
  const swapper = button('Play', swap, 'primary swap');
  return swapper;
}

/** Two peers in one page, with a simulated network between them. */
export function rollbackLab(app: App, scope: Scope): void {
  const network = createSimulatedNetwork({ seed: 1 });
  const terms = { game: app.fight.game, players: NAMES, seed: randomSeed(), dropAfterMs: Infinity };
  const peers = NAMES.map((id) => createSession({ ...terms, transport: network.connect(id) }));

  const seat = takeSeat(scope, app.controls.solo);
  const sparring = [0, 1].map(createSparring);
  let isPlaying = false;
  const input = (player: number): Partial<Pad> => {
    const { state } = peers[player];
    const pad = player === 0 ? seat.read() : {};
    isPlaying ||= Object.values(pad).some(Boolean);
    return player === 0 && isPlaying && state.phase === 'fight' ? pad : sparring[player](state);
  };

  const [screens, captions, plots] = [peers.map(() => box('screen')), peers.map(() => make('h2', {})), box('plots')];
  const smoothing = toggle('Smooth the corrections', true);
  const header = make(
    'header',
    {},
    menuButton(app, 'Back'),
    make('h1', {}, 'Rollback lab'),
    button('Settings', () => openSettings(scope)),
  );
  const panel = box('panel', labFields(network, peers, smoothing.row), plots, keyHints(scope, seat.controls));
  const pair = box('pair', ...screens.map((screen, slot) => box(`peer player-${slot}`, captions[slot], screen)));
  const lab = scope.show(app.root, box('lab', header, pair, panel));
  panel.querySelector('.switch')?.after(touchButton(scope, seat, lab));
  for (const [slot, peer] of peers.entries())
    scope.defer(showNetworkPanel(peer, { parent: plots, title: `${NAMES[slot]}'s link` }));
  playSounds(scope, peers[0]);
  onEscape(scope, () => app.go(''));

  let viewing = new Scope(scope);
  let drawings: ((seconds: number) => void)[] = [];
  const showViews = (): void => {
    viewing.close();
    viewing = new Scope(scope);
    drawings = peers.map((peer, slot) => {
      const view = showFightView(app, viewing, peer, screens[slot], {
        fadeSeconds: smoothing.control.checked ? undefined : 0,
      });
      const drawHud = showHud(viewing, view.element, peer);
      const speed = measureSpeed(network, peer);
      return (seconds) => {
        const who = slot === 1 ? 'sparring partner' : isPlaying ? 'you' : 'move to take over';
        setText(captions[slot], `${NAMES[slot]}'s screen (${who})${speed()}`);
        view.draw(seconds);
        drawHud(NAMES, seconds);
      };
    });
  };
  smoothing.control.addEventListener('change', showViews);
  showViews();

  let lastMs: number | undefined;
  const update = (nowMs: number, _readInput: unknown, hasTime: () => boolean): void => {
    for (let left = Math.min(MAX_GAP_MS, nowMs - (lastMs ?? nowMs)); left > 0; left -= MAX_TICK_MS) {
      network.advance(Math.min(left, MAX_TICK_MS));
      for (const peer of peers) peer.update(network.now, input);
      // The peers stand for two devices, so they are not given this page's budget, which the first would use up. When it
      // runs out the network's clock stops, and the whole lab slows down evenly.
      if (!hasTime()) break;
    }
    lastMs = nowMs;
  };
  const draw = (seconds: number): void => {
    for (const drawPeer of drawings) drawPeer(seconds);
  };
  scope.defer(startLoop({ update }, { draw, onError: (error) => showCrash(app, scope, error) }));
}
