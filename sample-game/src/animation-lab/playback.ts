import { compileGraph, fx, type Graph, type GraphState, type Pose, type Rig } from 'tickback';
import { choice, group, make, slider } from '../ui/fields.ts';

/** Plays two clips of a rig, blended by a graph. */
export interface Playback {
  readonly controls: HTMLElement;
  /** Moves on, and writes the pose and the values. */
  update(seconds: number, local: Pose, values: Int32Array): void;
}

interface Playing {
  readonly graph: Graph<{ readonly blend: 0 }>;
  readonly state: GraphState;
}

/** A blend space keeps its clips in phase, so a walk and a run share their footfalls. */
function blendOf(rig: Rig, clips: readonly string[]): Playing {
  const points = clips.map((clip, at) => ({ at, node: { type: 'clip', clip, loop: true } as const }));
  const graph = compileGraph(rig, { parameters: { blend: 0 }, root: { type: 'blendSpace1D', x: 'blend', points } });
  return { graph, state: graph.create() };
}

/** It starts with clips from among `preferred`, if those are given. */
export function createPlayback(rig: Rig, preferred?: readonly string[]): Playback {
  const names = rig.clips.map(({ name }) => name);
  if (names.length === 0) {
    const controls = group('Clips', make('p', {}, 'This file has no animations.'));
    return { controls, update: (_seconds, local) => local.set(rig.skeleton.rest) };
  }
  const choices = preferred ?? names;
  const like = (pattern: RegExp): number => names.indexOf(choices.find((name) => pattern.test(name)) ?? choices[0]);
  const first = choice('Clip', names, like(/^idle$/i));
  const second = choice('Second clip', names, like(/^(run|walk)/i));
  const blend = slider('Blend', { max: 100, step: 1, value: 0 }, '%');
  const speed = slider('Speed', { min: -2, max: 2, step: 0.05, value: 1 }, '×');
  const frame = slider('Frame', { max: 1, step: 1, value: 0 });
  const toggle = make('button', { type: 'button', name: 'Play' }, 'Pause');

  const compile = (): Playing =>
    blendOf(
      rig,
      [first, second].map(({ control }) => names[control.selectedIndex]),
    );
  let playing = compile();
  let paused = false;
  const pause = (to: boolean): void => {
    paused = to;
    toggle.textContent = paused ? 'Play' : 'Pause';
  };
  toggle.addEventListener('click', () => pause(!paused));
  frame.control.addEventListener('input', () => {
    pause(true);
    playing.graph.seek(playing.state, fx.from(frame.control.valueAsNumber));
  });
  for (const { control } of [first, second]) {
    control.addEventListener('change', () => {
      playing = compile();
    });
  }

  return {
    controls: group('Clips', first.row, second.row, blend.row, speed.row, frame.row, toggle),
    update(seconds, local, values) {
      const { graph, state } = playing;
      graph.set(state, 'blend', fx.from(blend.control.valueAsNumber / 100));
      if (!paused) graph.advance(state, fx.from(seconds * rig.rate * speed.control.valueAsNumber));
      graph.pose(state, local);
      graph.values(state, values);
      const { position = fx.ZERO, length = fx.ZERO } = graph.time(state) ?? {};
      // The end of a loop is its start again, so the slider stops just short of it.
      frame.control.max = `${Math.max(0, Math.ceil(fx.toNumber(length)) - 1)}`;
      frame.set(fx.toNumber(position));
    },
  };
}
