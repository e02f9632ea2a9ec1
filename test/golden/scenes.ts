// No Node or web API here or below: this also runs in a bare JavaScriptCore shell.
import { createPose, createSimulation, createValues, type Rig, recordReplay, type Stage } from 'tickback';
import { hashValue } from '../../core/base/state/hash.ts';
import { snapshotChecksum } from '../../core/base/state/snapshot.ts';
import { ReplayCursor } from '../../core/simulation/replay/cursor.ts';
import { createCoopGame } from '../../sample-game/src/coop/rules/index.ts';
import { BOT_SKILL, createFightGame } from '../../sample-game/src/rules/index.ts';
import { randomInputs } from '../../testing/random-inputs.ts';
import { coopPad } from '../sample-game/coop-player.ts';
import { actorScene, sceneWorld } from '../support/actor-scene.ts';
import { brawlScene, brawlWorlds } from '../support/brawl-scene.ts';
import { everyNodeGraph, everyTrackRig } from '../support/every-node.ts';
import { poseEverySolver } from '../support/every-solver.ts';
import { motionPoses, motionScene } from './motion.ts';
import { showcase } from './showcase.ts';

/** Every actor's whole pose after IK, in both spaces, and its value tracks. */
function posesOf(world, actors) {
  return actors.map((actor) => {
    const kind = world.kindOf(actor);
    const [local, model, values] = [
      createPose(kind.rig.skeleton),
      createPose(kind.rig.skeleton),
      createValues(kind.rig),
    ];
    kind.pose(actor, local, model);
    kind.values(actor, values);
    return [local, model, values];
  });
}

/** The sample: a bot against random input, and now and then against another bot. */
export function sampleScene(rig: Rig) {
  const { game, world } = createFightGame(rig);
  const steer = (input, player, frame) =>
    player === 1 || frame % 1200 > 600 ? { bot: BOT_SKILL.hard } : { ...input, bot: 0 };
  return { game, steer, poses: (state) => posesOf(world, state.actors) };
}

/** The co-op mode: a scripted player, and one who is random half of the time. */
function coopScene(rig: Rig, stage: Stage) {
  const { graph, model } = createFightGame(rig);
  const { game, world } = createCoopGame(graph.rig, model, stage);
  const steer = (input, player, frame, state) =>
    player === 1 && frame % 600 < 300 ? input : coopPad(state, player, frame, stage);
  return { game, steer, poses: (state) => posesOf(world, state.actors.slice(0, 4)) };
}

export const scenesWith = (fighter: Rig, level: Stage) => ({
  sample: sampleScene(fighter),
  coop: coopScene(fighter, level),
  actors: { game: actorScene, poses: (state) => posesOf(sceneWorld, state.arena.actors) },
  brawl: { game: brawlScene, poses: (state) => brawlWorlds.map((world, i) => posesOf(world, state.rings[i].actors)) },
  motion: { game: motionScene, poses: motionPoses },
  showcase: {
    game: showcase,
    poses(state) {
      const local = createPose(everyTrackRig.skeleton);
      everyNodeGraph.pose(state.graph, local);
      const values = everyTrackRig.channels.map(({ path }) => everyNodeGraph.value(state.graph, path));
      return [local, values, poseEverySolver(state.figure)];
    },
  },
});

export function recordScene({ game, steer = (input) => input }, frames: number, seed: string) {
  const sim = createSimulation({ game, players: 2, seed });
  const recorder = recordReplay(sim, { checksumInterval: 10 });
  const players = [0, 1].map((player) => randomInputs(game.input, `${seed} ${player}`));
  while (sim.frame < frames) sim.step(players.map((next, player) => steer(next(), player, sim.frame, sim.state)));
  return recorder.save();
}

/** Plays a replay, and gives every frame's checksum and the hash of every frame's poses. */
export function traceScene({ game, poses }, replay: Uint8Array) {
  const cursor = new ReplayCursor(game, replay);
  const trace = { checksums: [] as number[], poses: [] as number[] };
  while (!cursor.ended) {
    cursor.next([]);
    trace.checksums.push(snapshotChecksum(cursor.snapshot));
    trace.poses.push(hashValue(poses(cursor.snapshot.state)));
  }
  return { ...trace, mismatch: cursor.mismatch };
}
