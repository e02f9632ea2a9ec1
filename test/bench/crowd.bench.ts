import {
  actorTracks,
  airMovement,
  botSocket,
  compileGraph,
  createSimulation,
  defineActor,
  defineGame,
  defineIkStack,
  defineWorld,
  deriveRig,
  exampleCharacter,
  fx,
  groundMovement,
  lookAtIk,
  type Rig,
  twoBoneIk,
  vec3,
} from 'tickback';
import { importRig } from 'tickback/gltf';
import { withLeastProduce } from './immer-steps.ts';
import { canMeasureMemory, type Figures, race, retainedBytes } from './measure.ts';
import { benchModel } from './model.ts';
import { threeSteps } from './three-actors.ts';

/** An 8-frame rollback steps the 8 frames again, and then the new one. */
const STEPS = 9;
/** By then the bots have met, and are out of step with each other. */
const SETTLING_FRAMES = 75;
const BUDGET_MICROSECONDS = 8000;
/** Metres between duels. */
const SPACING = 4;
const SMALL = 200;
const LARGE = 2000;

const KNIGHT = { idle: 'Idle', walk: 'Walking_A', punch: 'Unarmed_Melee_Attack_Punch_A', hit: 'Hit_A' };
const FIGHTER = { idle: 'Idle', walk: 'Walk_Forward', punch: 'Cross', hit: 'Hit_High' };

/** A brawl: every actor is a bot that walks up to an enemy and punches at it by IK. Its look-at is solved on every step. */
function defineBrawl(imported: Rig, clips: typeof KNIGHT) {
  const rig = deriveRig(imported, {
    clips: {
      idle: { from: clips.idle, loop: true },
      walk: { from: clips.walk, loop: true },
      punch: { from: clips.punch, length: 24, tracks: actorTracks({ attack: { punch: [7, 11] }, rooted: true }) },
      hit: { from: clips.hit, length: 16 },
    },
  });
  const graph = compileGraph(rig, {
    parameters: { speed: 0 },
    root: {
      type: 'stateMachine',
      states: {
        move: {
          type: 'blendSpace1D',
          x: 'speed',
          points: [
            { at: 0, node: 'idle' },
            { at: 0.04, node: 'walk' },
          ],
        },
        punch: 'punch',
        hit: 'hit',
      },
      transitions: [
        { from: ['punch', 'hit'], to: 'move', switch: 'atEnd', fade: 4 },
        { from: 'move', to: 'punch', action: 'punch', fade: 3, interrupt: true },
      ],
    },
  });
  const ik = defineIkStack(rig.skeleton, {
    punch: twoBoneIk({ root: 'upperarm.r', middle: 'lowerarm.r', tip: 'hand.r', enabled: false, fade: 2 }),
    look: lookAtIk({ bone: 'head', limit: 1 }),
  });
  const brawler = defineActor({
    movement: [groundMovement({ graph, speed: 0.04 }), airMovement({ graph })],
    ik,
    character: exampleCharacter({ health: 10000 }),
    hurtboxes: {
      body: { bone: 'hips', endBone: 'chest', radius: 0.3 },
      head: { bone: 'head', offset: [0, 0.15, 0], radius: 0.25 },
    },
    hitboxes: { fist: { bone: 'hand.r', radius: 0.12 } },
    attacks: { punch: { hitboxes: ['fist'], damage: 5, hitStop: 4, stun: 12, knockback: [0, 0, 0.08] } },
  });
  const chest = vec3.from(0, 1, 0);
  const world = defineWorld({
    actors: { brawler },
    sockets: { bot: botSocket({ actions: ['punch'], range: 0.85, sight: 8 }) },
    aim(actor, scene) {
      const enemy = scene.find(actor.memory[0]);
      if (!enemy) return;
      const { punch, look } = ik.modifiers;
      const target = vec3.add(enemy.position, chest);
      look.setTarget(actor.ik, target);
      if (actor.attack === '') return punch.stop(actor.ik);
      punch.setTarget(actor.ik, target);
      punch.start(actor.ik);
    },
    onHit: ({ target }, scene) => scene.emit('hit', target.id),
  });
  return { world, brawler };
}

type Brawl = ReturnType<typeof defineBrawl>;

function startCrowd({ world }: Brawl, count: number) {
  const columns = Math.ceil(Math.sqrt(count / 2));
  const game = defineGame({
    id: 'crowd@1',
    input: {},
    init() {
      const arena = world.create();
      for (let i = 0; i < count; i++) {
        const [duel, team] = [i >> 1, i & 1];
        const position = vec3.from((duel % columns) * SPACING, 0, Math.floor(duel / columns) * SPACING + team * 1.5);
        world.spawn(arena, 'brawler', { position, yaw: team ? fx.PI : fx.ZERO, team, socket: 'bot' });
      }
      return { arena };
    },
    step: (state, inputs, context) => world.step(state.arena, inputs, context),
  });
  const sim = createSimulation({ game, players: 1, seed: 'crowd' });
  for (let frame = 0; frame < SETTLING_FRAMES; frame++) sim.step();
  const start = sim.snapshot();
  const window = [start];
  function rollback(keepsSnapshots = false) {
    let hits = 0;
    sim.restore(start);
    for (let step = 1; step <= STEPS; step++) {
      hits += sim.step().length;
      if (keepsSnapshots) window[step] = sim.snapshot();
    }
    return hits;
  }
  /** Rolls back as many actors in all as the large crowd has, so that each timing takes in its share of garbage collection. */
  const batch = (keepsSnapshots: boolean) => () => {
    for (let done = 0; done < LARGE; done += count) rollback(keepsSnapshots);
  };
  return { sim, state: start.state, rollback, batch };
}

/** Scales the crowd to the budget, and then shrinks it until a measured rollback does fit. */
function mostActors(brawl: Brawl, microsecondsEach: number): number {
  for (let count = Math.floor(BUDGET_MICROSECONDS / microsecondsEach); ; ) {
    const { time } = race({ time: startCrowd(brawl, count).batch(true) }, 0);
    const each = time / Math.ceil(LARGE / count);
    if (each <= BUDGET_MICROSECONDS || count <= 2) return count;
    count = Math.floor((count * BUDGET_MICROSECONDS * 0.97) / each);
  }
}

export default async function (): Promise<Figures> {
  const { bytes, isKnight } = benchModel();
  const clips = isKnight ? KNIGHT : FIGHTER;
  const brawl = defineBrawl(await importRig(bytes, { clips: Object.values(clips) }), clips);
  const [small, large] = [startCrowd(brawl, SMALL), startCrowd(brawl, LARGE)];
  const sizes = race({ small: small.batch(false), large: large.batch(false) }, 5000);
  // A session also keeps each snapshot of its window, which a large crowd pays for in garbage collection.
  const kept = race({ small: small.batch(true), large: large.batch(true) }, 0);
  const inThree = await threeSteps(brawl.brawler, (name) => clips[name as keyof typeof clips], 'bones');
  const three = withLeastProduce(small.state, STEPS, inThree(small.state.arena.actors));
  const times = race({ small: small.batch(false), three }, 1500);
  const nextState = () => {
    large.sim.step();
    return large.sim.state;
  };
  return {
    'crowd.speedup': { value: times.three / SMALL / (times.small / LARGE), unit: 'x' },
    'crowd.growth': { value: sizes.large / sizes.small, unit: 'x' },
    'crowd.growthKeepingSnapshots': { value: kept.large / kept.small, unit: 'x' },
    'crowd.actorsIn8ms': { value: mostActors(brawl, kept.small / LARGE), unit: 'actors' },
    'crowd.microsecondsPerActor': { value: times.small / LARGE / STEPS, unit: 'µs' },
    'crowd.threeMicrosecondsPerActor': { value: times.three / SMALL / STEPS, unit: 'µs' },
    'crowd.hitsPerActorSecond': { value: (large.rollback() / LARGE / STEPS) * 60, unit: 'hits' },
    ...(canMeasureMemory && {
      'crowd.snapshotBytesPerActor': { value: retainedBytes(nextState, 4) / LARGE, unit: 'bytes' },
    }),
  };
}
