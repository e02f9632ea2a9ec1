import type { Rig } from 'tickback';
import { KAYKIT } from './kaykit.ts';
import { MARTIAL_ARTIST } from './martial-artist.ts';
import type { FighterModel } from './model.ts';

const MODELS: readonly FighterModel[] = [MARTIAL_ARTIST, ...KAYKIT];

function absent(kind: string, needed: readonly string[], present: readonly string[]): string[] {
  return [...new Set(needed)].filter((name) => !present.includes(name)).map((name) => `${kind} "${name}"`);
}

function missingFrom(rig: Rig, model: FighterModel, nodes: readonly string[] | undefined): string[] {
  const clips = Object.values(model.clips).map((clip) => (typeof clip === 'string' ? clip : clip.from));
  const limbs = [...model.legs, ...Object.values(model.arms)].flatMap(({ root, middle, tip }) => [root, middle, tip]);
  const meshes = Object.entries(model.wardrobe).flatMap(([name, item]) => item.meshes ?? [name]);
  const clipNames = rig.clips.map(({ name }) => name);
  return [
    ...absent('clip', clips, clipNames),
    ...absent('bone', [model.root, model.head, ...limbs], rig.skeleton.names),
    ...absent('mesh', meshes, nodes ?? meshes),
  ];
}

/** The first model map that a rig fits. The names of the file's nodes, if given, must cover its wardrobe too. */
export function findModel(rig: Rig, nodes?: readonly string[]): FighterModel | undefined {
  return MODELS.find((model) => missingFrom(rig, model, nodes).length === 0);
}

/** The same, but with none it throws what the nearest map lacks. */
export function chooseModel(rig: Rig, nodes?: readonly string[]): FighterModel {
  const fits = MODELS.map((model) => ({ model, missing: missingFrom(rig, model, nodes) }));
  const { model, missing } = fits.reduce((best, fit) => (fit.missing.length < best.missing.length ? fit : best));
  if (missing.length === 0) return model;
  const more = missing.length > 3 ? ` and ${missing.length - 3} more` : '';
  throw new Error(
    `This model can't fight. The nearest map is "${model.name}", but the file has no ${missing.slice(0, 3).join(', ')}${more}. ` +
      'Use fighter.glb or a KayKit adventurer, or add a map of its clips and bones to sample-game/src/rules/models.',
  );
}
