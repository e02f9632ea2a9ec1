import { ONE } from '../../../base/math/scalar.ts';
import { Pool } from '../../../base/support/pool.ts';
import type { Layers } from '../../rig/layers.ts';
import { type GraphSample, layOutOffsets, measureOffsets, type OffsetLayout } from '../../rig/pose-offset.ts';
import { createValues } from '../../rig/values.ts';
import { createPose } from '../../skeleton/skeleton.ts';
import type { Graph } from '../graph-types.ts';
import { fraction, mulFixed } from './timing.ts';

// Its memory: these two numbers, and then the offsets. All are 0 while no transition is running.
const ELAPSED = 0;
const FADE = 1;
const OFFSETS = 2;

/**
 * The old motion dies away within this many frames, however long the fade. It then carries a bone on by about one
 * frame's worth at most, where a longer time would bend the elbow of an interrupted punch backwards.
 */
const MOMENTUM_FRAMES = 8 * 65536;

/** What inertia needs of its graph. `lookAhead` moves a state on by a frame, and takes no transition. */
export type InertialGraph = Pick<Graph, 'rig' | 'pose' | 'values'> & { lookAhead(state: number[]): void };

/**
 * A graph's inertial transitions. They share one set of offsets, measured on the graph's whole result, so the pose
 * carries on exactly wherever in the graph the switch was, and whatever was still fading.
 */
export class Inertia {
  readonly size: number;
  readonly #graph: InertialGraph;
  readonly #at: number;
  readonly #layout: OffsetLayout;
  readonly #samples: Pool<GraphSample[]>;

  constructor(graph: InertialGraph, at: number) {
    const { rig } = graph;
    this.#graph = graph;
    this.#at = at;
    this.#layout = layOutOffsets(rig);
    this.#samples = new Pool(() => [0, 1].map(() => ({ pose: createPose(rig.skeleton), values: createValues(rig) })));
    this.size = OFFSETS + this.#layout.size;
  }

  clear(state: number[]): void {
    state.fill(0, this.#at, this.#at + this.size);
  }

  advance(state: number[], delta: number): void {
    const at = this.#at;
    if (state[at + FADE] === 0) return;
    const elapsed = state[at + ELAPSED] + Math.abs(delta);
    if (elapsed < state[at + FADE]) state[at + ELAPSED] = elapsed | 0;
    else this.clear(state);
  }

  /** Makes `state` show what `before` showed, and lose the difference over `fade` frames. It changes `before`. */
  begin(before: number[], state: number[], fade: number): void {
    this.clear(state);
    const from = this.#sample(before);
    const to = this.#sample(state.slice());
    measureOffsets(this.#layout, from, to, state, this.#at + OFFSETS);
    state[this.#at + FADE] = fade;
    this.#samples.release(from);
    this.#samples.release(to);
  }

  #sample(state: number[]): GraphSample[] {
    const samples = this.#samples.acquire();
    samples.forEach(({ pose, values }, frame) => {
      if (frame > 0) this.#graph.lookAhead(state);
      this.#graph.pose(state, pose);
      this.#graph.values(state, values);
    });
    return samples;
  }

  /** Adds what is left of the offsets to a list of layers. They follow a cubic Hermite curve to rest. */
  addTo(layers: Layers, state: readonly number[], weight: number): void {
    const fade = state[this.#at + FADE];
    if (fade <= 0) return;
    const elapsed = state[this.#at + ELAPSED];
    const done = fraction(elapsed, fade);
    const left = ONE - mulFixed(mulFixed(done, done), 3 * ONE - 2 * done);
    const momentum = ONE - fraction(elapsed, Math.min(fade, MOMENTUM_FRAMES));
    const frames = mulFixed(mulFixed(elapsed, momentum), momentum);
    layers.addOffsets(this.#layout, state, this.#at + OFFSETS, mulFixed(left, weight), mulFixed(frames, weight));
  }
}
