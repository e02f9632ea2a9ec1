import { fileURLToPath } from 'node:url';
import { loadRig } from 'tickback/gltf';
import { createFightGame } from './src/rules/index.ts';

const rig = await loadRig(fileURLToPath(new URL('public/fighter.glb', import.meta.url)));

/** The sample with the project's fighter, for `tickback verify match.tbr --game sample-game/game.ts`. */
export default createFightGame(rig).game;
