import { loadRig } from 'tickback/gltf';
import { createFightGame } from '../../sample-game/src/rules/index.ts';
import { knightPath, requireModels } from '../support/models.ts';

export const fighterRig = await loadRig('sample-game/public/fighter.glb');
export const fight = createFightGame(fighterRig);

let knight: Promise<typeof fight> | undefined;

/** Each model's name, and how a test gets its game. */
export const MODELS = [
  ['fighter', async () => fight],
  [
    'Knight',
    (context: Parameters<typeof requireModels>[0]) => {
      requireModels(context);
      knight ??= loadRig(knightPath).then((rig) => createFightGame(rig));
      return knight;
    },
  ],
] as const;
