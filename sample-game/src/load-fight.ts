import type { Rig } from 'tickback';
import { type AddedFile, type Humanoid, type ImportOptions, type ImportReport, loadRig } from 'tickback/gltf';
import { fitHumanoid, humanoidModel } from './humanoid-model.ts';
import { createFightGame, type Fight } from './rules/index.ts';
import { findModel } from './rules/models/choose.ts';

/** It goes in front of the name of a borrowed clip, if the model has a clip of that name itself. */
const BORROWED = 'borrowed';

async function loadHumanoid(model: string, options: ImportOptions): Promise<[Rig, Humanoid]> {
  const reports: ImportReport[] = [];
  const rig = await loadRig(model, { ...options, onReport: (report) => reports.push(report) });
  return [rig, reports[0].humanoid as Humanoid];
}

async function borrowMoves(model: string, fighter: AddedFile['file']): Promise<Fight> {
  const fit = fitHumanoid(...(await loadHumanoid(model, { clips: [], map: {}, scale: 'fit' })));
  const [rig, humanoid] = await loadHumanoid(model, { ...fit, add: [{ file: fighter, name: BORROWED }] });
  const clipFor = (clip: string): string => rig.clips.find(({ name }) => name === `${BORROWED}_${clip}`)?.name ?? clip;
  return createFightGame(rig, undefined, humanoidModel(rig, humanoid, clipFor));
}

/** The game for a model's file. A humanoid with no map of its own gets the moves in `fighter`, retargeted. */
export async function loadFight(model: string, fighter: AddedFile['file'], nodes?: readonly string[]): Promise<Fight> {
  const rig = await loadRig(model);
  if (findModel(rig, nodes)) return createFightGame(rig, nodes);
  return borrowMoves(model, fighter).catch((cause) => {
    throw new Error(
      `This model can't fight. It fits no map in sample-game/src/rules/models, and can't take the fighter's moves: ${cause.message}`,
      { cause },
    );
  });
}
