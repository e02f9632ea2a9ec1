import { loadRig } from 'tickback/gltf';
import { expect, it } from 'vitest';
import { worstLimbErrorMm } from '../../../support/limb-errors.ts';
import { knightPath, requireModels } from '../../../support/models.ts';

it("reaches 10,000 targets with the Knight's limbs", { timeout: 60_000 }, async (context) => {
  requireModels(context);
  const rig = await loadRig(knightPath);
  expect(worstLimbErrorMm(rig, 'twoBone', 10_000)).toBeLessThan(1);
  expect(worstLimbErrorMm(rig, 'fabrik', 10_000)).toBeLessThan(1);
});
