// Run with a small heap. It reads files that are made to take as much memory as they can.
import { readReplayInfo } from 'tickback';
import { CHUNK, ChunkWriter } from '../../../../core/simulation/replay/chunks.ts';
import { writeHeader } from '../../../../core/simulation/replay/header.ts';

const header = { gameId: 'g', seed: '', players: 1, rate: 60, buttons: ['b'], axes: [], rigHashes: [] };

function writeSegment(out) {
  out.uint(0);
  out.bits(0, 32);
  out.flag(false);
}

/** The one button changes on each of 120 steps. */
function writeChanges(out) {
  out.uint(120);
  for (let step = 0; step < 120; step++) {
    out.uint(0, 3);
    out.flag(true);
  }
  for (const count of [0, 120, 0]) out.uint(count, 3);
}

const fillers = [
  [99, 700_000, () => {}],
  [CHUNK.steps, 200_000, (out) => out.bits(0, 24)],
  [CHUNK.steps, 5000, writeChanges],
  [CHUNK.segment, 200_000, writeSegment],
];
for (const [kind, count, write] of fillers) {
  const file = new ChunkWriter(1);
  file.add(CHUNK.header, (out) => writeHeader(out, header, 1));
  file.add(CHUNK.segment, writeSegment);
  for (let i = 0; i < count; i++) file.add(kind, write);
  try {
    console.log('frames', readReplayInfo(file.finish()).lastFrame);
  } catch (error) {
    console.log(error.message);
  }
}
