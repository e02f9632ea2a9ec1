// A brawl of players and bots, with motions, blocks, projectiles and clothes. The replay has three segments.
import {
  createPose,
  createValues,
  defineGame,
  fx,
  readChannel,
  type StepContext,
  type Vitals,
  vec3,
  type WorldState,
} from 'tickback';
import { fighter } from './actors.ts';
import { rig, skeleton } from './rig.ts';
import { steer } from './stick.ts';
import { buttons, type Pad, world } from './world.ts';

const BOTS = ['bot', 'guard', 'sniper', 'guard', 'masher', 'sniper', 'guard'];
const CROWD = 15;

function followMenus(ring: WorldState<Vitals>, pads: readonly Pad[], { frame, isDisconnected }: StepContext): void {
  pads.forEach((pad, player) => {
    const actor = ring.actors[player];
    actor.socket = isDisconnected(player) ? 'bot' : pad.swap && pad.dress ? null : 'player';
    if (pad.dress) fighter.wear(actor, ['sword', 'cape', 'spikes'][(frame / 15) % 3]);
    else if (pad.swap) actor.worn.hand = null;
  });
}

function replaceFallen(ring: WorldState<Vitals>, players: number, { random }: StepContext): void {
  for (const actor of ring.actors.filter(({ character }) => character.health === 0)) {
    if (actor.id > players) world.remove(ring, actor.id);
    else {
      world.respawn(actor, { position: vec3.from(0, 1, 18) });
      actor.invulnerable = 30;
    }
  }
  if (ring.actors.length >= CROWD) return;
  const position = vec3.of(random.range(fx.from(-5), fx.from(5)), fx.ONE, random.range(fx.from(-5), fx.from(2)));
  const options = { position, socket: random.pick(BOTS), team: random.pick([1, 2, null]) };
  if (random.chance(fx.from(0.25))) world.spawn(ring, 'brute', options);
  else world.spawn(ring, 'fighter', { ...options, wear: [random.pick(['sword', 'spikes', 'cape'])] });
}

/** Among them are two ranks of fireballs, more than the broad phase tests one by one. */
function volley(ring: WorldState<Vitals>): void {
  // Two alike fall straight onto one head.
  const above = vec3.add(ring.actors[0].position, vec3.from(0.05, 2.2, 0));
  for (let i = 0; i < 2; i++) world.launch(ring, 'stone', { position: above, velocity: vec3.from(0, -0.3, 0) });
  // Two of one owner cross.
  for (const z of [-1, 1])
    world.launch(ring, 'fireball', {
      owner: ring.actors[1],
      position: vec3.from(-5, 3, z),
      velocity: vec3.from(0, 0, -0.1 * z),
    });
  for (let i = 0; i < 16; i++) {
    const side = i % 2 ? 1 : -1;
    world.launch(ring, 'fireball', {
      position: vec3.from(i * 0.3 - 2.4, 1.3, 3 * side),
      velocity: vec3.from(0, 0, -0.15 * side),
    });
  }
}

const game = defineGame({
  id: 'frozen-combat@1',
  input: { buttons, axes: ['forward', 'side', 'up'] },
  rigs: [world],
  init({ players }) {
    const ring = world.create();
    for (let player = 0; player < players; player++)
      world.spawn(ring, 'fighter', { position: vec3.from(player - 1, 0, 0), socket: 'player', player });
    return { ring };
  },
  step({ ring }, inputs, ctx) {
    if (ctx.frame % 15 === 0) followMenus(ring, inputs, ctx);
    world.step(ring, inputs, ctx);
    if (ctx.frame % 20 === 0) replaceFallen(ring, inputs.length, ctx);
    if (ctx.frame % 400 === 390) volley(ring);
  },
});

function observe({ ring }: ReturnType<typeof game.init>) {
  const poses = ring.actors.map((actor) => {
    const [local, model] = [createPose(skeleton), createPose(skeleton)];
    world.kindOf(actor).pose(actor, local, model);
    return model;
  });
  const [first] = ring.actors;
  const channels = createValues(rig);
  fighter.values(first, channels);
  const shapes = fighter
    .shapes(first)
    .map(({ type, name, a, b, radius, active }) => [type, name, a, b, radius, active]);
  return {
    poses,
    values: [shapes, readChannel(rig, channels, 'actor:attack'), readChannel(rig, channels, 'actor:blocking')],
  };
}

export default () => ({
  game,
  observe,
  recording: {
    players: 3,
    segments: [
      [0, 900],
      [1000, 1600],
      [1605, 2100],
    ] as const,
    steer,
    disconnected: (frame: number) => (frame > 850 && frame < 1200 ? [2] : []),
  },
});
