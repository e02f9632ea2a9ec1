import { readFileSync } from 'node:fs';
import { fx } from 'tickback';
import { checkDeterminism } from 'tickback/testing';
import { expect, test } from 'vitest';
import { ReplayCursor } from '../../../../core/simulation/replay/cursor.ts';
import { brawlScene } from '../../../support/brawl-scene.ts';

test('throws, combos and dealt hits pass a forced rollback on every frame, and a bad network', () => {
  const { rollbacks } = checkDeterminism(brawlScene, { players: 2, frames: 260, seed: 'brawl' });
  expect(rollbacks).toBeGreaterThan(20);
}, 60_000);

test('the golden replay of the brawl uses all of them, and keeps to its plane', () => {
  const cursor = new ReplayCursor(brawlScene, readFileSync('test/fixtures/golden/brawl.tbr'));
  const seen = new Set<string>();
  const depths = new Set<number>();
  while (!cursor.ended) {
    const events = [];
    cursor.next(events);
    for (const { name, data } of events) {
      seen.add(data?.attack ?? data?.surface ?? name);
      if (data?.blocked) seen.add('blocked');
      if (data?.counter) seen.add('counter');
    }
    const { rings } = cursor.snapshot.state;
    if (rings.some(({ actors }) => actors.some(({ combo }) => combo?.juggles > 1))) seen.add('juggle');
    for (const { position } of rings[1].actors.filter(({ movementFrames }) => movementFrames > 0))
      depths.add(position.z);
  }
  const grabs = ['catch', 'throw', 'escape', 'drop'];
  const hits = ['jab', 'launch', 'slam', 'grab', 'shot', 'blast', 'bullet', 'blocked', 'counter', 'juggle'];
  expect([...seen]).toEqual(expect.arrayContaining([...grabs, ...hits, 'wall', 'ground']));
  expect([...depths]).toEqual([fx.from(0.25)]);
});
