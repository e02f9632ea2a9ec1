import { writeFile } from 'node:fs/promises';
import { bakeLevel, buildLevel } from './document.ts';

const glb = await buildLevel();
for (const [name, bytes] of Object.entries({ 'level.glb': glb, 'level.stage': await bakeLevel(glb) })) {
  await writeFile(new URL(`../../sample-game/public/${name}`, import.meta.url), bytes);
  console.log(`Wrote sample-game/public/${name} (${Math.round(bytes.length / 1000)} kB).`);
}
