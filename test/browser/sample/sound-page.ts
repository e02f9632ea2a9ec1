import { CALLS, SOUNDS } from '../../../sample-game/src/sound/sounds.ts';
import { allowSound, playSound } from '../../../sample-game/src/sound/synth.ts';

const RATE = 44_100;
/** Each sound has a slot of its own in one long rendering. */
const SLOT_SECONDS = 4;
const CANCEL_AFTER_SECONDS = 0.2;
/** 50 dB below full scale. */
const SILENCE = 0.003;

const calls = Object.entries(CALLS).map(([name, voices]) => [`call ${name}`, voices]);
const slots = [
  ...Object.entries(SOUNDS),
  ...calls,
  ['double ko', [...SOUNDS.ko, ...SOUNDS.ko, ...SOUNDS.swing, ...CALLS.ko]],
  ['cancelled', CALLS.ko],
];

/** The loudest sample of each sound, and the time of its last one that can be heard. */
async function renderSounds() {
  const context = new OfflineAudioContext(1, (slots.length + 1) * SLOT_SECONDS * RATE, RATE);
  Object.defineProperty(context, 'state', { value: 'running' });
  Object.assign(globalThis, { AudioContext: new Proxy(AudioContext, { construct: () => context }) });
  allowSound();
  window.dispatchEvent(new Event('pointerup'));

  const at = (seconds, act) => context.suspend(seconds).then(() => [act(), context.resume()]);
  let cancel = () => {};
  for (const [index, [, voices]] of slots.entries()) at((index + 1) * SLOT_SECONDS, () => (cancel = playSound(voices)));
  at(slots.length * SLOT_SECONDS + CANCEL_AFTER_SECONDS, () => cancel());

  const levels = (await context.startRendering()).getChannelData(0).map(Math.abs);
  const measure = (slot) => {
    const own = levels.subarray(slot * SLOT_SECONDS * RATE, (slot + 1) * SLOT_SECONDS * RATE);
    return {
      peak: own.reduce((a, b) => Math.max(a, b)),
      seconds: own.findLastIndex((level) => level > SILENCE) / RATE,
    };
  };
  return Object.fromEntries(slots.map(([name], index) => [name, measure(index + 1)]));
}

Object.assign(globalThis, { renderSounds });
