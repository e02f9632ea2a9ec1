import { readdirSync } from 'node:fs';
import seedrandom from 'seedrandom';
import { Box3 } from 'three';
import { loadStage } from 'tickback/gltf';
import { expect, test } from 'vitest';
import { hasModels, modelPath, requireModels } from '../support/models.ts';
import { sendRunners } from '../support/runners.ts';
import { compareRays, levelInThree } from './make-level.ts';

const levels = hasModels ? readdirSync(modelPath('levels')).filter((name) => /\.(glb|gltf)$/.test(name)) : ['a level'];

test.for(levels)("rays in %s agree with three.js's Raycaster", async (name, context) => {
  requireModels(context);
  const path = modelPath(`levels/${name}`);
  const root = await levelInThree(path);
  const { min, max } = new Box3().setFromObject(root).expandByScalar(2);
  const random = seedrandom('rays');
  const anywhere = () => ['x', 'y', 'z'].map((axis) => min[axis] + random() * (max[axis] - min[axis]));
  const rays = Array.from({ length: 2000 }, () => [anywhere(), anywhere()]);
  const { hits, disputed, worst } = compareRays(await loadStage(path), root, rays);
  expect(hits).toBeGreaterThan(200);
  expect(disputed).toBe(0);
  expect(worst).toBeLessThan(0.001);
});

test.for(levels)('runners in %s pass through nothing, and rest where they stop', async (name, context) => {
  requireModels(context);
  const found = sendRunners(await loadStage(modelPath(`levels/${name}`)), 'runners', 60, 900);
  expect(found.crossings.length + found.drifts.length).toBe(0);
  expect(found.deepest).toBeLessThan(0.002);
  expect(found.metres).toBeGreaterThan(500);
  expect(found.rests).toBeGreaterThan(10);
});
