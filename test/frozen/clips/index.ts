// Clips of every kind of track, played by hand from a baked rig; the maths; the generator; slots that come and go.
import {
  boneSet,
  type Cue,
  compileGraph,
  createPose,
  createValues,
  cuesCrossed,
  decodeRig,
  defineGame,
  type Fx,
  fx,
  type Plain,
  readChannel,
  sampleClip,
  sampleClipValues,
  toModelSpace,
  vec3,
} from 'tickback';
import { calculate } from './maths.ts';
import { compiled, derive } from './rig.ts';

const FRAMES_PER_CLIP = 60;

function cueData(cue: Cue): Plain {
  const head = [cue.type, cue.path, cue.time];
  if (cue.type === 'method') return [head, cue.method, cue.args];
  if (cue.type === 'audio') return [head, cue.stream, cue.startOffset, cue.endOffset];
  return [head, cue.type === 'trigger' ? cue.value : cue.clip];
}

export default function createScene(baked: Uint8Array) {
  const decoded = decodeRig(baked);
  const rigs = [decoded, derive(decoded)];
  // Only a graph reports root motion.
  const graphs = ['stride', 'once', 'nested', 'nested loop', 'middle'].map((root) => compileGraph(rigs[1], { root }));
  const some = boneSet(decoded.skeleton, ['tip']);

  const game = defineGame({
    id: 'frozen-clips@1',
    input: { buttons: ['back', 'leap', 'whole'], axes: ['speed', 'unused'] },
    rigs: [compiled, ...rigs, ...graphs],
    init: ({ players, random }) => ({
      playheads: Array.from({ length: players }, () => ({ clip: 0, time: fx.ZERO, absences: 0 })),
      graphs: graphs.map((graph) => graph.create()),
      travel: vec3.zero(),
      yaw: fx.ZERO,
      maths: calculate(random),
      /** Every kind of value that a snapshot can hold. */
      keepsake: {
        text: 'é \u{1f94a}',
        none: null,
        empty: [{}, [], ''],
        flags: [true, false],
        large: [0x7fffffff, -0x80000000, 0x100000001, -0x1fffffffffffff],
      },
    }),
    step(state, inputs, ctx) {
      inputs.forEach((input, player) => {
        const playhead = state.playheads[player];
        if (ctx.isDisconnected(player)) playhead.absences++;
        const rig = rigs[player % 2];
        if (ctx.frame % FRAMES_PER_CLIP === 0) {
          playhead.clip = (ctx.frame / FRAMES_PER_CLIP + 7 * player) % rig.clips.length;
          playhead.time = fx.ZERO;
        }
        const { length, loop } = rig.clips[playhead.clip];
        const pace =
          input.leap && input.whole
            ? fx.from(51)
            : input.whole
              ? fx.ONE
              : fx.add(fx.from(0.7), fx.mul(input.speed, fx.from(0.7)));
        const delta: Fx = input.back ? fx.neg(pace) : pace;
        for (const cue of cuesCrossed(rig, playhead.clip, playhead.time, delta))
          ctx.emit('cue', [player, cueData(cue)]);
        const time = fx.add(playhead.time, delta);
        playhead.time = loop ? time : fx.clamp(time, fx.ZERO, length);
      });
      graphs.forEach((graph, i) => {
        if (ctx.frame % 70 === 0) graph.reset(state.graphs[i]);
        const { travel, turn } = graph.advance(
          state.graphs[i],
          inputs[0].leap ? fx.from(27.5) : fx.add(fx.ONE, inputs[0].speed),
        );
        state.travel = vec3.add(state.travel, travel);
        state.yaw = fx.wrapAngle(fx.add(state.yaw, turn));
      });
      state.maths = calculate(ctx.random);
    },
  });

  function observe(state: ReturnType<typeof game.init>) {
    const poses: Int32Array[] = [];
    const values: unknown[] = [state.maths];
    state.playheads.forEach(({ clip, time }, player) => {
      const rig = rigs[player % 2];
      const [local, model, channels] = [createPose(rig.skeleton), createPose(rig.skeleton), createValues(rig)];
      const bones = player === 2 ? some : undefined;
      sampleClip(rig, clip, time, local, bones);
      toModelSpace(rig.skeleton, local, model, bones);
      sampleClipValues(rig, clip, time, channels);
      poses.push(local, model);
      for (const path of ['lamp:glow', 'lamp:tint', 'lamp:steps', 'hand:active', 'face:mood', 'face:lids'])
        values.push(readChannel(rig, channels, path));
    });
    return { poses, values };
  }

  return {
    game,
    observe,
    recording: {
      players: 4,
      segments: [
        [0, 700],
        [730, 1300],
        [1301, 1600],
      ] as const,
      disconnected: (frame: number) => [...(frame % 400 > 330 ? [3] : []), ...(frame > 650 && frame < 800 ? [0] : [])],
    },
  };
}
