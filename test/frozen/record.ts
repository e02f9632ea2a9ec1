// `npx tsx test/frozen/record.ts NAME` records a new folder of `scenes.ts`. Run it on a release. It replaces no file.
import { writeFileSync } from 'node:fs';
import { createSimulation, fx, type ReplayRecorder, recordReplay } from 'tickback';
import { bakedRigOf, frozenFile } from './files.ts';
import type { Scene } from './scene.ts';
import { frozenScenes } from './scenes.ts';
import { traceReplay } from './trace.ts';

const CHECKSUM_INTERVAL = 5;

/** A player who taps and holds buttons, and flicks, sets and nudges sticks: the file stores each in its own way. */
function randomPlayer({ buttons, axes }: Scene['game']['input'], seed: number): () => object {
  let word = seed;
  const below = (limit: number): number => {
    word = (Math.imul(word, 1664525) + 1013904223) >>> 0;
    return (word >>> 8) % limit;
  };
  const input: Record<string, boolean | number> = {};
  return () => {
    for (const button of buttons) if (below(input[button] ? 6 : 40) === 0) input[button] = !input[button];
    for (const axis of axes) {
      const roll = below(90);
      if (roll < 2) input[axis] = fx.from(below(3) - 1);
      else if (roll < 3) input[axis] = fx.from(below(257) / 128 - 1);
      else if (roll < 6 && input[axis]) input[axis] = Math.trunc(Number(input[axis]) * 0.97);
    }
    return { ...input };
  };
}

function record({ game, recording }: Scene, seed: string): Uint8Array | undefined {
  const { players, segments, steer, disconnected } = recording;
  const pads = Array.from({ length: players }, (_, player) => randomPlayer(game.input, player + 1));
  // One simulation plays the whole match. The recorded one misses the gaps, as a player who rejoins does.
  const [whole, seen] = [0, 1].map(() => createSimulation({ game, players, seed }));
  let recorder: ReplayRecorder | undefined;
  for (const [first, last] of segments) {
    while (whole.frame < last) {
      const { frame } = whole;
      if (frame === first && frame > 0) seen.restore(whole.snapshot());
      if (frame === first) recorder ??= recordReplay(seen, { checksumInterval: CHECKSUM_INTERVAL });
      const inputs = pads.map((pad, player) => (steer ? steer(pad(), player, frame) : pad()));
      for (const sim of frame < first ? [whole] : [whole, seen]) sim.step(inputs, disconnected?.(frame));
    }
  }
  return recorder?.save();
}

const name: string = process.argv[2];
if (!Object.hasOwn(frozenScenes, name)) throw new Error(`there is no scene "${name}"; list its folder in scenes.ts`);
const scene: Scene = frozenScenes[name](bakedRigOf(name));
const replay: Uint8Array | undefined = record(scene, `frozen ${name}`);
if (!replay) throw new Error(`the scene "${name}" has no frames to record; give it a segment`);
const expected = `${JSON.stringify(traceReplay(scene, replay), null, 2)}\n`;
writeFileSync(frozenFile(name, 'replay.tbr'), replay, { flag: 'wx' });
writeFileSync(frozenFile(name, 'expected.json'), expected, { flag: 'wx' });
console.log(`${name}: ${replay.length} bytes`);
