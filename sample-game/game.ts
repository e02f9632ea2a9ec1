import { fileURLToPath } from 'node:url';
import { loadRig, loadStage } from 'tickback/gltf';
import { createCoopGame } from './src/coop/rules/index.ts';
import { createFightGame } from './src/rules/index.ts';

const rig = await loadRig(fileURLToPath(new URL('public/fighter.glb', import.meta.url)));
const fight = createFightGame(rig);

/** The sample with the project's fighter, for `tickback verify match.tbr --game sample-game/game.ts`. */
export default fight.game;

/** `verify` picks the export that has a replay's id. */
export const version1 = fight.withId('tickback-fight@1')?.game;

const stage = await loadStage(new URL('public/level.stage', import.meta.url));
export const coop = createCoopGame(fight.graph.rig, fight.model, stage).game;
