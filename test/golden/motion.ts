import {
  ccdIk,
  clipDefinition,
  compileGraph,
  createPose,
  createValues,
  defineGame,
  defineGraphNode,
  defineIkStack,
  defineRig,
  defineSkeleton,
  fabrikIk,
  fx,
  jiggleBones,
  lookAtIk,
  plantedFeet,
  poseOverride,
  quat,
  type Random,
  transform,
  twoBoneIk,
  vec3,
} from 'tickback';
import { everyTrackRig } from '../support/every-node.ts';
import { leg, slopeAndStep } from '../support/every-solver.ts';

const { names, parents, rest } = everyTrackRig.skeleton;
const skeleton = defineSkeleton([
  ...names.map((name, bone) => ({
    name,
    parent: parents[bone] < 0 ? undefined : parents[bone],
    position: [0, 1, 2].map((axis) => rest[bone * 10 + axis] / 65536) as [number, number, number],
  })),
  { name: 'toe.l', parent: 'foot.l', position: [0, -0.03, 0.15] },
]);

/** A forward roll that tips to one side, by quarter turns. */
const ROLL = [
  [0, 0, 0, 1],
  [1, 0.1, 0.05, 1],
  [1, 0.06, 0.1, 0],
  [1, 0, 0.05, -1],
  [0, 0.2, 0, -1],
] as const;

const rig = defineRig({
  skeleton,
  rootMotion: { bone: 'root' },
  clips: {
    ...Object.fromEntries(everyTrackRig.clips.map(({ name }) => [name, clipDefinition(everyTrackRig, name)])),
    roll: {
      tracks: [{ type: 'transform', path: 'root', keys: ROLL.map((rotation, i) => ({ time: 6 * i, rotation })) }],
    },
  },
});

/** Shows its input by as much as it has drifted, and starts again when the game seeks. */
const drift = defineGraphNode({
  name: 'drift@1',
  inputs: ['input'],
  parameters: { wind: { vector: [0, 0, 0] }, at: { vector: [0, 0, 0] } },
  readOnly: ['at'],
  process(node) {
    node.set('at', vec3.clampLength(vec3.add(node.get('at'), vec3.scale(node.get('wind'), node.delta)), fx.ONE));
    node.blend('input', vec3.length(node.get('at')));
  },
  seek: (node, _, external) => node.set('at', external ? vec3.zero() : node.get('wind')),
});

const graph = compileGraph(rig, {
  parameters: { stick: { vector: [0, 0, 0] }, fade: 4, pace: -1, again: true, punch: false, wave: 'trigger' },
  root: {
    type: 'oneShot',
    minKeyWeight: 0.3,
    shot: { type: drift, inputs: { input: 'wave' }, parameters: { wind: { parameter: 'stick' } } },
    filter: { branches: ['spine'] },
    start: 'wave',
    fadeIn: 'fade',
    fadeOut: 'fade',
    autoRestart: { when: 'again', delay: 'fade', randomDelay: 'fade' },
    base: {
      type: 'stateMachine',
      inertial: true,
      states: {
        move: {
          type: 'blendSpace1D',
          x: 'stick.z',
          points: [
            { at: 0, node: 'idle', inPhase: false },
            { at: 0.5, node: 'walk' },
            { at: 1, node: 'run' },
          ],
        },
        punch: 'punch',
        roll: 'roll',
        recover: { type: 'timeScale', scale: 'pace', input: 'hurt' },
      },
      transitions: [
        { from: ['punch', 'roll', 'recover'], to: 'move', switch: 'atEnd', fade: 'fade' },
        { from: 'move', to: 'punch', when: { punch: true }, fade: 3, inertial: false },
      ],
    },
  },
});

const adjustable = true;
const stack = defineIkStack(skeleton, {
  feet: plantedFeet({ legs: [leg('l'), leg('r')], lock: true, adjustable }),
  spine: poseOverride({ bone: 'spine', keepChildren: true, strength: 0.5 }),
  lean: ccdIk({ joints: [{ bone: 'spine', axis: 'x', limit: [-0.2, 0.2] }], tip: 'head', adjustable }),
  arm: twoBoneIk({ root: 'arm', middle: 'forearm', tip: 'hand', adjustable }),
  reach: fabrikIk({ root: 'arm', tip: 'hand', strength: 0.25, adjustable }),
  look: lookAtIk({ bone: 'head', limit: 1, adjustable }),
  tail: jiggleBones({ root: 'tail', ignoreTravel: 0.8 }),
});

function surprise({ graph: state, ik }: ReturnType<typeof init>, random: Random): void {
  const { feet, spine, lean, arm, reach, look } = stack.modifiers;
  const upTo = (most: number) => random.range(fx.ZERO, fx.from(most));
  const target = () => vec3.of(upTo(0.6), fx.add(fx.ONE, upTo(0.8)), upTo(0.6));
  [
    () => graph.jump(state, random.pick(['move', 'move', 'move', 'punch', 'roll', 'recover']), upTo(12)),
    () => graph.set(state, 'fade', upTo(10)),
    () => graph.set(state, 'pace', fx.from(random.pick([-1.5, -1, 1]))),
    () => graph.set(state, random.pick(['again', 'wave'] as const), random.chance(fx.HALF)),
    () => graph.seek(state, upTo(10), 'shot'),
    () => feet.setLocking(ik, random.chance(fx.from(0.8))),
    () => spine.set(ik, { position: target(), rotation: quat.fromYaw(upTo(1)) }, 'skeleton'),
    () => random.pick([lean, arm, reach, look]).setTarget(ik, target(), 'skeleton'),
    () => lean.setLimit(ik, 'spine', [fx.neg(upTo(1)), upTo(1)], random.chance(fx.from(0.2))),
    () => random.pick([lean, reach]).setIterations(ik, random.int(1, 6)),
    () => [
      arm.setRoll(ik, [upTo(1), upTo(1)]),
      arm.setLengths(ik, random.chance(fx.HALF) ? null : [upTo(0.4), upTo(0.4)]),
    ],
    () => [look.setRoll(ik, upTo(1)), look.setLimit(ik, { yaw: upTo(2), pitch: [fx.neg(upTo(1)), upTo(1)] })],
    () => [arm.setFade(ik, upTo(10)), arm.isRunning(ik) ? arm.stop(ik) : arm.start(ik)],
  ][random.int(0, 60)]?.();
}

function init() {
  return { graph: graph.create(), ik: stack.create(), position: vec3.zero(), yaw: fx.ZERO, keys: 0 };
}

const placementOf = ({ position, yaw }: ReturnType<typeof init>) => transform.of(position, quat.fromYaw(yaw));
const [local, model] = [createPose(skeleton), createPose(skeleton)];

/** A figure with inertial fades, locked feet, a roll, reversed clips, vectors, and settings that change in a match. */
export const motionScene = defineGame({
  id: 'motion@1',
  input: { buttons: ['punch'], axes: ['x', 'z'] },
  definitions: [graph, stack],
  init,
  step(state, [input], { random }) {
    surprise(state, random);
    graph.set(state.graph, 'stick', vec3.of(input.x, fx.ZERO, input.z));
    graph.set(state.graph, 'punch', input.punch);
    const { travel, turn, events } = graph.advance(state.graph, fx.ONE, { random });
    const position = transform.apply(placementOf(state), travel);
    const hit = { height: fx.ZERO, normal: vec3.zero() };
    slopeAndStep.groundAt(position.x, position.z, fx.MAX, fx.MIN, hit);
    state.position = { ...position, y: hit.height };
    state.yaw = fx.wrapAngle(fx.add(fx.add(state.yaw, turn), fx.mul(input.x, fx.from(0.08))));
    state.keys += events.length;
    graph.pose(state.graph, local);
    stack.advance(state.ik, local, model, { placement: placementOf(state), ground: slopeAndStep });
  },
});

export function motionPoses(state: ReturnType<typeof init>) {
  const values = createValues(rig);
  graph.values(state.graph, values);
  graph.pose(state.graph, local);
  stack.apply(state.ik, local, model, placementOf(state));
  return [local, model, values];
}
