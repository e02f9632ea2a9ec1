import { type Fx, MAX, MIN } from '../../../base/math/scalar.ts';
import type { Random } from '../../../base/state/random.ts';
import { requireInteger } from '../../../base/support/checks.ts';
import { show, suggest } from '../../../base/support/errors.ts';
import type { Actions } from '../../../simulation/actions/action-queue.ts';
import type { Clip } from '../../clip/clip.ts';
import { getClip } from '../../rig/rig.ts';
import type { BoneRef } from '../../skeleton/skeleton.ts';
import type { GraphBlendOptions, GraphNodeContext } from '../definition/custom-nodes.ts';
import type { GraphTime } from '../graph-types.ts';
import { type Parameter, readParameter, writeParameter } from '../runtime/parameters.ts';
import { mulFixed, playheadTime } from '../runtime/timing.ts';
import { NO_ACTIONS, previewContext, Traversal } from '../runtime/traversal.ts';
import type { CustomNode } from './custom.ts';

/** The first number of a custom node's memory: a bit for each input and child that the last advance blended. */
export const BLENDED = 0;

/** The argument of a node type's functions. A traversal keeps one for each node, so that a pose makes no garbage. */
export class CustomNodeContext implements GraphNodeContext {
  testOnly = true;
  private readonly node: CustomNode;
  private readonly traversal: Traversal;
  private at = 0;
  private processing = false;
  private processDelta = 0;
  private weight = 0;
  private motion = 0;

  constructor(node: CustomNode, traversal: Traversal) {
    this.node = node;
    this.traversal = traversal;
  }

  open(at: number, writable: boolean): this {
    this.at = at;
    this.testOnly = !writable;
    this.processing = false;
    this.processDelta = 0;
    return this;
  }

  forProcess(delta: number, weight: number, motion: number): this {
    this.processing = true;
    this.processDelta = delta;
    this.weight = weight;
    this.motion = motion;
    return this;
  }

  get delta(): Fx {
    return (this.testOnly ? 0 : this.processDelta) as Fx;
  }

  get actions(): Pick<Actions, 'check'> {
    return this.testOnly || this.traversal.leaving ? NO_ACTIONS : this.traversal.actions;
  }

  get random(): Random | undefined {
    return this.testOnly ? undefined : this.traversal.random;
  }

  private fail(problem: string): never {
    throw new Error(`graph node ${show(this.node.path)} of type ${show(this.node.type)} ${problem}`);
  }

  private parameter(name: string): Parameter {
    const { memory, shared } = this.node;
    const parameter = memory.get(name) ?? shared.get(name);
    return (
      parameter ?? this.fail(`has no parameter ${show(name)}${suggest(name, [...memory.keys(), ...shared.keys()])}`)
    );
  }

  /** Where a parameter's slots count from. */
  private baseOf(name: string): number {
    return this.node.memory.has(name) ? this.at : 0;
  }

  get(name: string): never {
    return readParameter(this.parameter(name), this.traversal.state, this.baseOf(name)) as never;
  }

  set(name: string, value: unknown): void {
    const parameter = this.parameter(name);
    if (!this.testOnly) writeParameter(parameter, value, this.traversal.state, this.baseOf(name));
  }

  private index(input: string): number {
    const { inputs } = this.node;
    const index = inputs.indexOf(input);
    return index >= 0 ? index : this.fail(`has no input or child ${show(input)}${suggest(input, inputs)}`);
  }

  private inputAt(index: number): number {
    return this.node.childAt(this.traversal.state, this.at, index);
  }

  private fixed(what: string, value: number): number {
    if ((value | 0) === value) return value | 0;
    return requireInteger(`a fixed-point ${what} in node type ${show(this.node.type)}`, value, MIN, MAX);
  }

  blend(input: string, weight: Fx, options?: GraphBlendOptions): void {
    const index = this.index(input);
    this.blendSource(index, undefined, 0, weight, options);
    if (!this.testOnly) this.traversal.state[this.at + BLENDED] |= 1 << index;
  }

  blendClip(name: string, weight: Fx, time: Fx, options?: GraphBlendOptions): void {
    const clip = this.node.clips.get(name) ?? getClip(this.traversal.rig, name, `node type ${show(this.node.type)}`);
    this.blendSource(-1, clip, this.fixed('time', time), weight, options);
  }

  /** Blends a clip at a time, or else the input with this index. */
  private blendSource(
    index: number,
    clip: Clip | undefined,
    time: number,
    blend: number,
    options?: GraphBlendOptions,
  ): void {
    if (!this.processing) this.fail('can only blend in its process function');
    const { traversal, node } = this;
    const { additive } = traversal;
    const filter = options?.filter ? node.filter : null;
    const amount = this.fixed('weight', blend);
    const delta = this.fixed('delta', options?.delta ?? this.processDelta);
    const motionAmount = this.fixed('motion', options?.motion ?? amount);
    const weight = filter ? this.weight : mulFixed(this.weight, amount);
    const motion = mulFixed(
      this.motion,
      filter && options?.filter ? traversal.pushFilter(filter, options.filter, amount, motionAmount) : motionAmount,
    );
    traversal.additive ||= options?.additive === true;
    if (!clip) traversal.visit(node.children[index], this.inputAt(index), delta, weight, motion);
    else if (!traversal.advancing) traversal.addLayer(clip, playheadTime(time, clip.length, clip.loop), weight);
    else {
      // Of a clip that plays once, only the part of the step that lies within it counts.
      const from = playheadTime(time - delta, clip.length, clip.loop);
      const moved = clip.loop || clip.length === 0 ? delta : playheadTime(time, clip.length, false) - from;
      traversal.reportClip(clip, clip.loop, from, moved, time === delta, weight, motion, node.minKeyWeight);
    }
    traversal.additive = additive;
    if (filter) traversal.filters.pop();
  }

  seek(input: string, time: Fx): void {
    const index = this.index(input);
    if (!this.testOnly) this.node.children[index].seek(this.traversal, this.inputAt(index), this.fixed('time', time));
  }

  restart(input: string): void {
    const index = this.index(input);
    if (!this.testOnly) this.node.children[index].restart(this.traversal, this.inputAt(index));
  }

  time(input: string, delta?: Fx): GraphTime {
    const index = this.index(input);
    const child = this.node.children[index];
    const traversal = delta
      ? new Traversal(this.traversal.rig)
          .begin(this.traversal.state.slice(), true)
          .setContext(previewContext(this.traversal))
      : this.traversal;
    if (delta) {
      child.process(traversal, this.inputAt(index), this.fixed('delta', delta), 0, 0);
      child.react(traversal, this.inputAt(index));
    }
    child.time(traversal, this.inputAt(index));
    return traversal.timing.report();
  }

  isFiltered(track: BoneRef): boolean {
    const index = typeof track === 'number' ? track : this.traversal.rig.tracks.indexOf(track);
    return this.node.filter?.listed[index] === 1;
  }
}
