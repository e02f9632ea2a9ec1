import { createLocalMatch, defineGame } from 'tickback';
import { createControls, createMouse, showTouchControls, startLoop } from 'tickback/render';

const game = defineGame({
  id: 'input@1',
  input: { buttons: ['jump', 'punch'], axes: ['x'] },
  init: () => ({ jumps: 0, punches: 0, x: 0, jumping: false, punching: false }),
  step(state, [{ jump, punch, x }]) {
    if (jump && !state.jumping) state.jumps++;
    if (punch && !state.punching) state.punches++;
    Object.assign(state, { x: x / 65536, jumping: jump, punching: punch });
  },
});

document.head.innerHTML = '<meta name="viewport" content="width=device-width, initial-scale=1">';
document.body.innerHTML = '<input id="name"><input id="slider" type="range"><button id="go">Go</button>';
document.body.style.background = '#456';
const match = createLocalMatch({ game, players: 1, seed: '' });
const controls = createControls(game, {
  'x-': ['KeyA', 'ArrowLeft', 'TouchStickLeft'],
  'x+': ['KeyD', 'TouchStickRight'],
  jump: ['Space', 'Touch1', 'MouseRight'],
  punch: ['KeyJ', 'Touch2', 'MouseLeft'],
});
showTouchControls(controls, { labels: { jump: '<b>Jump' } });
const counts = { draws: 0 };
const stop = startLoop(match, { input: controls.read, draw: () => counts.draws++ });
Object.assign(globalThis, { match, controls, counts, stop, startLoop, createMouse });
