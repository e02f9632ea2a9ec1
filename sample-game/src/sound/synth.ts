import { settings } from '../support/settings.ts';

/** One part of a sound: a tone or a band of noise, which slides between two pitches as it dies away. */
export type Voice = readonly [
  wave: OscillatorType | 'noise',
  fromHz: number,
  toHz: number,
  seconds: number,
  volume: number,
  delay?: number,
];

/** A sound fades in and out over this time, which is long enough not to click. */
const EDGE_SECONDS = 0.006;
const MASTER_VOLUME = 0.5;
/** The compressor lets the first instant of two heavy blows through at over full scale. */
const HEADROOM = 0.7;

let audio: { context: AudioContext; output: AudioNode; noise: AudioBuffer } | undefined;

function wake(): void {
  if (!audio) {
    const context = new AudioContext();
    const noise = context.createBuffer(1, context.sampleRate, context.sampleRate);
    noise.copyToChannel(
      Float32Array.from({ length: noise.length }, () => Math.random() * 2 - 1),
      0,
    );
    const output = context.createDynamicsCompressor();
    output.connect(new GainNode(context, { gain: HEADROOM })).connect(context.destination);
    audio = { context, output, noise };
  }
  if (audio.context.state !== 'running') audio.context.resume().catch(() => {});
}

/** A browser lets a page make sound only after a click or a key press. */
export function allowSound(): void {
  if (!window.AudioContext) return;
  for (const type of ['pointerup', 'keydown']) window.addEventListener(type, wake);
}

function startVoice(context: AudioContext, noise: AudioBuffer, voice: Voice): AudioNode {
  const [wave, fromHz, toHz, seconds, volume, delay = 0] = voice;
  const start = context.currentTime + delay;
  const pitched =
    wave === 'noise'
      ? new BiquadFilterNode(context, { type: 'bandpass' })
      : new OscillatorNode(context, { type: wave });
  const source =
    pitched instanceof OscillatorNode ? pitched : new AudioBufferSourceNode(context, { buffer: noise, loop: true });
  if (source !== pitched) source.connect(pitched);
  pitched.frequency.setValueAtTime(fromHz, start).exponentialRampToValueAtTime(toHz, start + seconds);
  const envelope = new GainNode(context, { gain: 0 });
  envelope.gain.setValueAtTime(0, start).linearRampToValueAtTime(volume, start + EDGE_SECONDS);
  envelope.gain.exponentialRampToValueAtTime(0.001, start + seconds);
  source.start(start);
  source.stop(start + seconds);
  return pitched.connect(envelope);
}

/** Plays a sound, and returns the function that cuts it short. */
export function playSound(voices: readonly Voice[]): () => void {
  if (!settings.sound || audio?.context.state !== 'running') return () => {};
  const { context, output, noise } = audio;
  const mix = new GainNode(context, { gain: MASTER_VOLUME });
  mix.connect(output);
  for (const voice of voices) startVoice(context, noise, voice).connect(mix);
  return () => mix.gain.setTargetAtTime(0, context.currentTime, EDGE_SECONDS);
}
