import type { App, Mode } from './app.ts';
import { loadAssets } from './assets.ts';
import { coopMode } from './coop/local.ts';
import { coopHostMode, coopJoinMode } from './coop/online.ts';
import { createPlayerControls } from './input/bindings.ts';
import { animationLab } from './modes/animation-lab.ts';
import { showCrash } from './modes/common.ts';
import { botMode, versusMode } from './modes/local.ts';
import { replayMode } from './modes/replay.ts';
import { rollbackLab } from './modes/rollback-lab.ts';
import { hostMode, joinMode, quickMode, watchMode } from './modes/room.ts';
import { titleMode } from './modes/title.ts';
import { createDisplay } from './scene/display.ts';
import { allowSound } from './sound/synth.ts';
import { Scope } from './support/scope.ts';
import { showProblem } from './ui/dialog.ts';
import { button } from './ui/fields.ts';
import { driveMenus } from './ui/menu-navigation.ts';

/** What follows the # in the address, so that links, reloading and the Back button all work. */
const MODES = new Map<string, Mode>([
  ['bot', botMode],
  ['versus', versusMode],
  ['host', hostMode],
  ['quick', quickMode],
  ['room', joinMode],
  ['watch', watchMode],
  ['coop', coopMode],
  ['coop-host', coopHostMode],
  ['coop-room', coopJoinMode],
  ['replay', replayMode],
  ['rollback-lab', rollbackLab],
  ['animation-lab', animationLab],
]);

const NO_WEBGL =
  'This browser could not start WebGL 2, which the game is drawn with. Turn on hardware acceleration in its settings, or try another browser.';

const LOST_WEBGL =
  'The browser has reset its graphics. The picture usually comes back by itself. If it does not, reload the page.';

const root = document.querySelector('#screen') as HTMLElement;
let scope = new Scope();

async function openMode(app: App): Promise<void> {
  scope.close();
  scope = new Scope();
  const [[name, argument] = ['', '']] = new URLSearchParams(location.hash.slice(1));
  root.dataset.mode = MODES.has(name) ? name : 'title';
  const opened = scope;
  try {
    await (MODES.get(name) ?? titleMode)(app, opened, argument);
  } catch (error) {
    if (!opened.closed) showCrash(app, opened, error);
  }
}

function reloadButton(): HTMLElement {
  return button('Reload', () => location.reload(), 'primary');
}

function refuse(title: string, problem: unknown): void {
  showProblem(scope, title, problem, [reloadButton()]);
}

/** Shows a notice while the WebGL context is lost. three.js restores its own resources afterwards. */
function reportLostContext(canvas: HTMLCanvasElement): void {
  const setLost = new Scope().toggle((shown) =>
    showProblem(shown, 'The picture is lost', LOST_WEBGL, [reloadButton()]),
  );
  canvas.addEventListener('webglcontextlost', () => setLost(true));
  canvas.addEventListener('webglcontextrestored', () => setLost(false));
}

async function start(): Promise<void> {
  const display = createDisplay();
  if (!display) return refuse('No WebGL', NO_WEBGL);
  reportLostContext(display.canvas);
  const assets = await loadAssets();
  const app: App = {
    ...assets,
    root,
    display,
    controls: createPlayerControls(assets.fight.game),
    go(route) {
      if (route !== location.hash.slice(1)) history.pushState(null, '', `#${route}`);
      openMode(app);
    },
  };
  // For the browser's console: try `tickback.match.state`.
  Object.assign(window, { tickback: app });
  allowSound();
  window.addEventListener('hashchange', () => openMode(app));
  openMode(app);
}

driveMenus();
start()
  .catch((error) => refuse("The game can't start", error))
  .finally(() => document.querySelector('#loading')?.remove());
