// `npm run golden:record`. Run it only when the bits are meant to change, and commit the result alone with the reason.
import { mkdirSync, writeFileSync } from 'node:fs';
import { goldenPoses, goldenReplay, scenes, summarisePoses } from './files.ts';
import { recordScene, traceScene } from './scenes.ts';

const FRAMES = { sample: 9000, coop: 2400, actors: 3000, brawl: 2400, motion: 1200, showcase: 3000 };

mkdirSync(new URL('.', goldenPoses), { recursive: true });
const poses = {};
for (const [name, scene] of Object.entries(scenes)) {
  const replay = recordScene(scene, FRAMES[name], 'golden');
  writeFileSync(goldenReplay(name), replay);
  poses[name] = summarisePoses(traceScene(scene, replay).poses);
  console.log(`${name}: ${FRAMES[name]} frames, ${replay.length} bytes`);
}
writeFileSync(goldenPoses, `${JSON.stringify(poses, null, 2)}\n`);
