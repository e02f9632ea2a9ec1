import { Immer } from 'immer';
import { AnimationMixer, Group, type Object3D } from 'three';
import { createSimulation, fx, type Rig, type Snapshot } from 'tickback';
import { importRig } from 'tickback/gltf';
import { layersOf } from '../../core/actor/pose.ts';
import {
  BOT_SKILL,
  createFightGame,
  type Fight,
  type FightState,
  HitLanded,
} from '../../sample-game/src/rules/index.ts';
import type { MoveName } from '../../sample-game/src/rules/moves.ts';
import { canMeasureMemory, type Figures, quantile, race, retainedBytes } from './measure.ts';
import { benchModel, loadWithThree } from './model.ts';

/** An 8-frame rollback steps the 8 frames again, and then the new one. */
const STEPS = 9;
/** The points of the match that are rolled back to, and the frames between them. */
const POINTS = 48;
const SPACING = 41;
const TIMED_ROLLBACKS = 3000;
const WARM_UP_MS = 900;
const BOTS = [{ bot: BOT_SKILL.hard }, { bot: BOT_SKILL.hard }];

type Point = Snapshot<FightState>;

/** The median of a few short batches. A batch is long enough for a browser's coarse clock. */
function medianMicroseconds(work: () => void): number {
  const batches = Array.from({ length: 5 }, () => {
    const start = performance.now();
    let calls = 0;
    for (; performance.now() - start < 3; calls++) work();
    return ((performance.now() - start) * 1000) / Math.max(calls, 1);
  });
  return quantile(batches, 0.5);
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
  }
  return { sim, nextFightFrame, rollBack };
}

/** For each point two rigs of bones alone, playing the clips that the fighters play there, with their weights. */
async function threeMatch({ world, model }: Fight, rig: Rig, points: Point[]) {
  const { scene, animations, parser } = await loadWithThree(benchModel().bytes);
  const nodes: Object3D[] = await parser.getDependencies('node');
  const bones = new Set(rig.origin?.bones.map(({ node }) => nodes[node]));
  const original = new Group().add(...scene.children.filter((child) => bones.has(child)));
  for (const bone of bones) bone.remove(...bone.children.filter((child) => !bones.has(child)));
  const rigs = points.map(({ state }) =>
    state.actors.map((actor) => {
      const root = original.clone();
      const mixer = new AnimationMixer(root);
      const layers = layersOf(world.actors.fighter.parts, actor);
      for (const { clip, weight, time } of layers.items.slice(0, layers.count)) {
        const source = model.clips[clip.name as MoveName];
        const from = typeof source === 'string' ? source : source.from;
        const action = mixer.clipAction(animations.filter(({ name }) => name === from)[0]);
        action.setEffectiveWeight(weight / fx.ONE).play().time = time / fx.ONE / 60;
      }
      return { root, mixer };
    }),
  );
  const { produce } = new Immer({ autoFreeze: false });
  return (point: number) => {
    let present = points[point].state;
    for (let step = 0; step < STEPS; step++) {
      for (const { root, mixer } of rigs[point]) {
        mixer.update(1 / 60);
        root.updateMatrixWorld();
      }
      // The least that a `produce` can do, which is in three.js's favour.
      present = produce(present, (draft) => void draft.timer--);
    }
  };
}

export default async function (): Promise<Figures> {
  const rig = await importRig(benchModel().bytes);
  const fight = createFightGame(rig);
  const { sim, nextFightFrame, rollBack } = startMatch(fight);
  let hits = 0;
  const stopCounting = sim.on('event', (event) => {
    if (HitLanded.is(event) && event.status === 'confirmed') hits++;
  });
  const frames = Array.from({ length: POINTS * SPACING }, nextFightFrame);
  stopCounting();
  const points = frames.filter((_, frame) => frame % SPACING === 0);
  const three = await threeMatch(fight, rig, points);

  // Point by point, since a real match has two rigs in the cache and not two for each point.
  const times = { ours: 0, three: 0 };
  const contenders = points.map((point, index) => ({ ours: () => rollBack(point), three: () => three(index) }));
  const all = (side: 'ours' | 'three') => () => contenders.map((contender) => contender[side]());
  race({ ours: all('ours'), three: all('three') }, WARM_UP_MS);
  for (const contender of contenders) {
    times.ours += medianMicroseconds(contender.ours);
    times.three += medianMicroseconds(contender.three);
  }
  const singles = Array.from({ length: TIMED_ROLLBACKS }, (_, i) => {
    const start = performance.now();
    rollBack(frames[i % frames.length]);
    return performance.now() - start;
  });
  sim.restore(frames[0]);
  return {
    'rollback.speedup': { value: times.three / times.ours, unit: 'x' },
    'rollback.microseconds': { value: times.ours / POINTS, unit: 'µs' },
    'rollback.threeMicroseconds': { value: times.three / POINTS, unit: 'µs' },
    'rollback.p99Ms': { value: quantile(singles, 0.99), unit: 'ms' },
    'rollback.hitsPerSecond': { value: (hits / frames.length) * 60, unit: 'hits' },
    ...(canMeasureMemory && { 'snapshot.bytes': { value: retainedBytes(nextFightFrame, 1000), unit: 'bytes' } }),
  };
}
