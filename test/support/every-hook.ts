import {
  airMovement,
  botSocket,
  compileGraph,
  customModifier,
  defineActor,
  defineGame,
  defineGraphNode,
  defineIkStack,
  defineStage,
  defineWorld,
  exampleCharacter,
  fx,
  groundMovement,
  jiggleBones,
  plantedFeet,
  quat,
  twoBoneIk,
  vec3,
} from 'tickback';
import { airGraph, rig, skeleton } from './actor-rig.ts';

/** More than a grid tests one by one. */
const CROWD = 14;

/** A brawl in which every function that a game can give the engine calls `hook` with its own name. */
export function everyHookGame(hook: (name: string) => void) {
  /** It calls the hook on both sides of the work, since either may be where scratch space is in use. */
  const hooked =
    (name, work) =>
    (...parameters) => {
      hook(name);
      const result = work(...parameters);
      hook(name);
      return result;
    };

  const stride = defineGraphNode({
    name: 'stride@1',
    inputs: ['legs'],
    parameters: { time: 0 },
    readOnly: ['time'],
    process: hooked('node.process', (node) => {
      node.set('time', fx.add(node.get('time'), node.delta));
      node.blend('legs', fx.HALF);
      hook('node.process');
      node.blendClip('swim', fx.HALF, node.get('time'));
    }),
    seek: hooked('node.seek', (node, time) => node.set('time', time)),
    time: hooked('node.time', (node) => node.time('legs')),
  });
  const striding = { type: stride, inputs: { legs: 'walk' } };
  const graph = compileGraph(rig, {
    parameters: { move: 0 },
    root: {
      type: 'stateMachine',
      states: {
        stand: {
          type: 'blendSpace1D',
          x: 'move',
          points: [
            { at: -0.5, node: striding },
            { at: 1.5, node: 'walk' },
          ],
        },
        jab: { type: 'blend2', a: 'jab', b: { ...striding }, amount: 0.1 },
        cast: 'cast',
        hit: 'hit',
      },
      transitions: [
        { from: ['jab', 'cast', 'hit'], to: 'stand', switch: 'atEnd', fade: 2 },
        { from: 'hit', to: 'stand', switch: 'sync', window: [8, 12], priority: 0 },
        { from: 'stand', to: 'cast', action: 'cast' },
        {
          from: 'stand',
          to: 'jab',
          fade: 2,
          when: hooked('condition', ({ parameters, actions }) => parameters.move === 0 && actions.check('jab', true)),
        },
      ],
    },
  });

  const ik = defineIkStack(skeleton, {
    feet: plantedFeet({
      legs: ['l', 'r'].map((side) => ({ root: `thigh.${side}`, middle: `shin.${side}`, tip: `foot.${side}` })),
    }),
    lean: customModifier({
      id: 'lean@1',
      writes: ['chest'],
      values: { angle: 0 },
      advance: hooked('modifier.advance', (step) => {
        const height = step.bone('chest', 'world').position.x;
        step.set('angle', fx.mul(fx.sin(fx.add(step.get('angle'), height)), fx.from(0.1)));
      }),
      apply: hooked('modifier.apply', (pose) => {
        pose.setBone('chest', { rotation: quat.fromAxisAngle(vec3.from(1, 0, 0), pose.get('angle')) });
      }),
    }),
    punch: twoBoneIk({ root: 'shoulder', middle: 'elbow', tip: 'fist', strength: 0.3 }),
    tail: jiggleBones({
      root: 'tail',
      tip: 'tailTip',
      tipOffset: [0, -0.8, -0.2],
      gravity: [0, -0.01, 0],
      ground: true,
      colliders: [{ bone: 'hips', to: [0, -0.5, -0.2], radius: 0.2 }],
    }),
  });

  const ground = groundMovement({ graph });
  const air = airMovement({ graph: airGraph });
  const character = exampleCharacter({ health: 30 });
  const fighter = defineActor({
    movement: [
      { ...ground, move: hooked('movement.move', ground.move) },
      {
        ...air,
        takesControl: hooked('movement.takesControl', air.takesControl),
        releasesControl: hooked('movement.releasesControl', () => true),
      },
    ],
    ik,
    character: {
      create: hooked('character.create', character.create),
      update: hooked('character.update', character.update),
      takeHit: hooked('character.takeHit', character.takeHit),
      isDefeated: hooked('character.isDefeated', character.isDefeated),
    },
    hurtboxes: { body: { bone: 'hips', endBone: 'head', radius: 0.25 } },
    hitboxes: { hand: { bone: 'fist', radius: 0.2 } },
    attacks: {
      jab: { hitboxes: ['hand'], damage: 3, hitStop: 2, stun: 4, knockback: [0, 0.03, 0.05] },
      uppercut: { hitboxes: ['hand'] },
    },
  });

  const stage = defineStage({ solids: [{ type: 'floor' }, { type: 'slope', position: [0, 0, 0], size: [9, 1, 6] }] });
  const bot = botSocket({ actions: ['jab', 'jab', 'cast'], pause: [2, 6] });
  const world = defineWorld({
    stage: { ...stage, groundAt: hooked('groundAt', stage.groundAt), sweep: hooked('stage.sweep', stage.sweep) },
    actors: { fighter },
    projectiles: { ball: { radius: 0.2, offset: [0, 1.3, 0.5], velocity: [0, 0, 0.2], damage: 1, clashes: true } },
    sockets: {
      bot: Object.assign(hooked('socket', bot), { unplug: hooked('socket.unplug', () => {}) }),
      // It moves actors between two searches for an enemy, which shows if the second files them anew.
      blink: hooked('socket', (actor, scene) => {
        actor.position = vec3.add(actor.position, vec3.from(scene.frame % 2 ? 5 : -5, 0, 0));
        hook('socket');
        actor.memory = [scene.nearestEnemy(scene.actors[0], fx.from(3))?.id ?? 0];
      }),
    },
    onCue: hooked('onCue', (cue, owner, scene) => cue.type === 'method' && scene.launch('ball', { owner })),
    aim: hooked('aim', (actor, scene) => {
      const enemy = scene.nearestEnemy(actor);
      if (enemy) ik.modifiers.punch.setTarget(actor.ik, scene.bonePosition(enemy, 'head'));
    }),
    blocks: hooked('blocks', (hit) => hit.target.id % 5 === 0),
    onHit: hooked('onHit', ({ point }, scene) => scene.emit('hit', point)),
  });

  const game = defineGame({
    id: 'every-hook@1',
    input: {},
    definitions: [world],
    init({ random }) {
      const arena = world.create();
      const near = () => random.range(fx.from(-1.5), fx.from(1.5));
      for (let i = 0; i < CROWD; i++)
        world.spawn(arena, 'fighter', { position: vec3.of(near(), fx.ONE, near()), yaw: near(), socket: 'bot' });
      return { arena };
    },
    step: hooked('step', ({ arena }, inputs, context) => {
      if (context.frame === 3) arena.actors[1].socket = 'blink';
      world.step(arena, inputs, context);
    }),
  });
  return { game, fighter };
}
