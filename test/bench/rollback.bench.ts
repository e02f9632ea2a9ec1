import { createSimulation, type Snapshot } from 'tickback';
import { importRig } from 'tickback/gltf';
import {
  BOT_SKILL,
  createFightGame,
  type Fight,
  type FightState,
  HitLanded,
} from '../../sample-game/src/rules/index.ts';
import type { MoveName } from '../../sample-game/src/rules/moves.ts';
import { withLeastProduce, withSameChanges } from './immer-steps.ts';
import { canMeasureMemory, type Figures, quantile, race, retainedBytes } from './measure.ts';
import { benchModel } from './model.ts';
import { threeSteps } from './three-actors.ts';

/** An 8-frame rollback steps the 8 frames again, and then the new one. */
const STEPS = 9;
/** The points of the match that are rolled back to, and the frames between them. */
const POINTS = 32;
const SPACING = 61;
const TIMED_ROLLBACKS = 2000;
const PASSES = 10;
const WARM_UP_MS = 2000;
const BOTS = [{ bot: BOT_SKILL.hard }, { bot: BOT_SKILL.hard }];

type Point = Snapshot<FightState>;
type Side = 'ours' | 'three';

/** The microseconds a call in one batch, which is long enough for a browser's coarse clock. */
function timeBatch(work: () => void): number {
  const start = performance.now();
  let calls = 0;
  do work();
  while (++calls < 4 || performance.now() - start < 1);
  return ((performance.now() - start) * 1000) / calls;
}

/** The mean over the points. Each counts by its median pass. */
function timePoints(contenders: readonly Record<Side, () => void>[]): Record<Side, number> {
  const all = (side: Side) => () => contenders.map((contender) => contender[side]());
  race({ ours: all('ours'), three: all('three') }, WARM_UP_MS);
  const passes = Array.from({ length: PASSES }, () =>
    contenders.map(({ ours, three }) => ({ ours: timeBatch(ours), three: timeBatch(three) })),
  );
  const mean = (side: Side) =>
    contenders.reduce(
      (sum, _, point) =>
        sum +
        quantile(
          passes.map((pass) => pass[point][side]),
          0.5,
        ),
      0,
    ) / POINTS;
  return { ours: mean('ours'), three: mean('three') };
}

function startMatch({ game }: Fight) {
  const sim = createSimulation({ game, players: 2, seed: 'rollback' });
  const nextFightFrame = () => {
    do sim.step(BOTS);
    while (sim.state.phase !== 'fight');
    return sim.snapshot();
  };
  // A session keeps the snapshots of its window, so they are kept here too.
  const window: Point[] = [];
  function rollBack(point: Point) {
    sim.restore(point);
    for (let step = 0; step < STEPS; step++) {
      sim.step(BOTS);
      window[step] = sim.snapshot();
    }
    return window;
  }
  return { sim, nextFightFrame, rollBack };
}

function fileClip({ model }: Fight, move: string): string {
  const source = model.clips[move as MoveName];
  return typeof source === 'string' ? source : source.from;
}

export default async function (): Promise<Figures> {
  const fight = createFightGame(await importRig(benchModel().bytes));
  const { sim, nextFightFrame, rollBack } = startMatch(fight);
  let hits = 0;
  const stopCounting = sim.on('event', (event) => {
    if (HitLanded.is(event) && event.status === 'confirmed') hits++;
  });
  const frames = Array.from({ length: POINTS * SPACING }, nextFightFrame);
  stopCounting();
  const points = frames.filter((_, frame) => frame % SPACING === 0);
  const inThree = (nodes: 'bones' | 'asLoaded') =>
    threeSteps(fight.world.actors.fighter, (move) => fileClip(fight, move), nodes);
  // Point by point, since a real match has two rigs in the cache and not two for each point.
  const against = (three: (point: Point) => () => void) =>
    timePoints(points.map((point) => ({ ours: () => rollBack(point), three: three(point) })));

  const bones = await inThree('bones');
  const times = against(({ state }) => withLeastProduce(state, STEPS, bones(state.actors)));
  const singles = Array.from({ length: TIMED_ROLLBACKS }, (_, i) => {
    const start = performance.now();
    rollBack(frames[i % frames.length]);
    return performance.now() - start;
  });
  // Last, since more kinds of node and of draft could slow three.js and immer in the first contest.
  const whole = await inThree('asLoaded');
  const statesFrom = (point: Point) => [point, ...rollBack(point)].map(({ state }) => state);
  const loaded = against((point) => withSameChanges(statesFrom(point), whole(point.state.actors)));
  sim.restore(frames[0]);
  return {
    'rollback.speedup': { value: times.three / times.ours, unit: 'x' },
    'rollback.speedupAsLoaded': { value: loaded.three / loaded.ours, unit: 'x' },
    'rollback.microseconds': { value: times.ours, unit: 'µs' },
    'rollback.threeMicroseconds': { value: times.three, unit: 'µs' },
    'rollback.p99Ms': { value: quantile(singles, 0.99), unit: 'ms' },
    'rollback.hitsPerSecond': { value: (hits / frames.length) * 60, unit: 'hits' },
    ...(canMeasureMemory && { 'snapshot.bytes': { value: retainedBytes(nextFightFrame, 1000), unit: 'bytes' } }),
  };
}
