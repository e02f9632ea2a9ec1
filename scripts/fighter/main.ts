import { writeFile } from 'node:fs/promises';
import { buildFighter } from './document.ts';

const bytes = await buildFighter();
await writeFile(new URL('../../sample-game/public/fighter.glb', import.meta.url), bytes);
console.log(`Wrote sample-game/public/fighter.glb (${Math.round(bytes.length / 1000)} kB).`);
