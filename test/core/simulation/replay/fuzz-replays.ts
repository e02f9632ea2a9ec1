// Run by large-files.test.ts in a process with a small heap. It prints how many files were played and refused.
import seedrandom from 'seedrandom';
import { createSimulation, readReplayInfo, recordReplay, verifyReplay } from 'tickback';
import { CHUNK, ChunkWriter, wholeChunks } from '../../../../core/simulation/replay/chunks.ts';
import { shopGame } from '../../../support/tag-game.ts';

function record() {
  const sim = createSimulation({ game: shopGame, players: 2, seed: '', settings: { level: [1, 'a'] } });
  const recorder = recordReplay(sim);
  while (sim.frame < 130) {
    if (sim.frame % 40 === 0) sim.command({ id: 'a' });
    sim.step([{ aim: sim.frame * 999, jump: sim.frame % 9 === 0 }]);
  }
  return recorder.save();
}

export function fuzzReplays() {
  const next = seedrandom(process.env.FC_SEED ?? 'replays');
  const below = (limit: number) => Math.floor(next() * limit);
  const chunks = [...wholeChunks(record())];
  let [played, refused] = [0, 0];
  for (let runs = Number(process.argv[2]); runs > 0; runs--) {
    const damaged = chunks[below(4)];
    const bytes = damaged.body.slice();
    const at = below(bytes.length);
    // A run of ones makes a count or a length as large as it can be.
    bytes.fill(next() < 0.3 ? 255 : below(256), at, at + 1 + below(5));
    const file = new ChunkWriter(2);
    for (const chunk of chunks) {
      file.add(chunk.kind, (out) => {
        for (const byte of chunk === damaged ? bytes : chunk.body) out.bits(byte, 8);
      });
    }
    const replay = file.finish();
    try {
      readReplayInfo(replay);
    } catch (error) {
      if (/undefined \(reading|is not a function|not iterable|Invalid .*length/.test(error.message)) throw error;
      refused++;
      continue;
    }
    if (damaged.kind === CHUNK.steps && verifyReplay({ game: shopGame, replay }).info.lastFrame > 0) played++;
  }
  console.log(JSON.stringify({ played, refused, megabytes: process.resourceUsage().maxRSS / 1024 }));
}
