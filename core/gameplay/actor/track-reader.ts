import type { Clip } from '../../animation/clip/clip.ts';
import { addGraphLayers } from '../../animation/graph/graph.ts';
import type { Graph } from '../../animation/graph/index.ts';
import { Layers } from '../../animation/rig/layers.ts';
import type { Rig, ValueChannel } from '../../animation/rig/rig.ts';
import { blendValues } from '../../animation/rig/values.ts';
import { ONE } from '../../base/math/scalar.ts';
import { show, suggest } from '../../base/support/errors.ts';
import { Pool } from '../../base/support/pool.ts';
import type { MutableActor } from './actor.ts';
import { ATTACK_PATH, BLOCKING_PATH, COUNTERABLE_PATH, invulnerablePath, ROOTED_PATH } from './tracks.ts';

const layerLists = /* @__PURE__ */ new Pool(() => new Layers());

/** The clip that sets the attack, and how far it has played. */
export interface AttackPlayback {
  readonly clip: Clip;
  readonly time: number;
}

/** The layers that a graph would show if every fade had ended. Release the result to `layerLists`. */
function settledLayers(graph: Graph, state: number[]): Layers {
  const layers = layerLists.acquire();
  layers.clear();
  addGraphLayers(graph, state, layers, ONE, true);
  return layers;
}

function startsOver(before: AttackPlayback, now: AttackPlayback | undefined): boolean {
  return now?.clip !== before.clip || (now.time <= before.time && now.time < now.clip.length);
}

/** The time at which a clip's last attack ends, in fixed point. It is Infinity if that is on until the clip ends. */
function endOfAttacks({ source }: Clip): number {
  const track = source.tracks.find(({ path }) => path === ATTACK_PATH);
  if (track?.type !== 'value') return 0;
  const last = track.keys.map(({ value }) => value !== '').lastIndexOf(true);
  return last < 0 ? 0 : (track.keys[last + 1]?.time ?? Infinity) * ONE;
}

function channelOf(rig: Rig, path: string, kind: ValueChannel['kind']): ValueChannel | undefined {
  const channel = rig.channels.find((candidate) => candidate.path === path);
  if (!channel || channel.kind === kind) return channel;
  throw new TypeError(`the keys of track ${show(path)} must each be a ${kind}, not a ${channel.kind}; use actorTracks`);
}

/**
 * Reads the value tracks that switch an actor. It reads them as if every cross-fade had ended, so that an attack which
 * is interrupted is off at once.
 */
export class TrackReader {
  private readonly attack?: ValueChannel;
  private readonly blocking?: ValueChannel;
  private readonly rooted?: ValueChannel;
  private readonly counterable?: ValueChannel;
  private readonly invulnerable?: ValueChannel;
  private readonly hurtboxes: readonly (ValueChannel | undefined)[];
  // The rig, cut down to the channels that each kind of read needs.
  readonly #stepRig: Rig;
  readonly #hurtboxRig: Rig;
  readonly #counterRig: Rig;
  /**
   * The values from the last `read`. Copy them out before walking a graph, whose conditions or nodes may call `read`
   * again.
   */
  readonly #values: Int32Array;

  constructor(rig: Rig, attacks: readonly string[], hurtboxes: readonly string[]) {
    this.attack = channelOf(rig, ATTACK_PATH, 'string');
    this.blocking = channelOf(rig, BLOCKING_PATH, 'boolean');
    this.rooted = channelOf(rig, ROOTED_PATH, 'boolean');
    this.counterable = channelOf(rig, COUNTERABLE_PATH, 'boolean');
    this.invulnerable = channelOf(rig, invulnerablePath(), 'boolean');
    this.hurtboxes = hurtboxes.map((name) => channelOf(rig, invulnerablePath(name), 'boolean'));
    const only = (channels: (ValueChannel | undefined)[]): Rig => ({ ...rig, channels: channels.filter((c) => !!c) });
    this.#stepRig = only([this.attack, this.blocking, this.rooted]);
    this.#hurtboxRig = only([this.invulnerable, ...this.hurtboxes]);
    this.#counterRig = only([this.counterable]);
    this.#values = rig.restValues.slice();
    // An actor with no attacks may share a rig with one that has some.
    for (const name of attacks.length > 0 ? (this.attack?.labels ?? []) : []) {
      if (name !== '' && !attacks.includes(name))
        throw new Error(`a clip switches on the attack ${show(name)}, which the actor lacks${suggest(name, attacks)}`);
    }
  }

  /**
   * Sets the actor's attack, guard and rooting from its graph. If the graph has just taken an action, `cancelled` is the
   * attack's playback from before that, since an attack can be cancelled into itself with no frame between.
   */
  update(graph: Graph, actor: MutableActor, cancelled?: AttackPlayback): void {
    this.read(this.#stepRig, graph, actor.graph);
    const attack = this.attack ? this.attack.labels[this.#values[this.attack.slot]] : '';
    actor.blocking = this.isOn(this.blocking);
    actor.rooted = this.isOn(this.rooted);
    if (attack !== actor.attack || (cancelled && startsOver(cancelled, this.attackPlayback(graph, actor.graph)))) {
      actor.attack = attack;
      actor.struck = [];
      if (attack !== '') actor.connected = false;
    }
  }

  attackPlayback(graph: Graph, state: number[]): AttackPlayback | undefined {
    if (!this.attack) return undefined;
    const layers = settledLayers(graph, state);
    let playback: AttackPlayback | undefined;
    for (let i = layers.count - 1; i >= 0 && !playback; i--) {
      const { clip, time } = layers.items[i];
      if (clip.values[this.attack.slot] !== 0) playback = { clip, time };
    }
    layerLists.release(layers);
    return playback;
  }

  /** Whether a hit would be a counter: an attack is starting or active, or the clip says so. */
  isCounterable(graph: Graph, state: number[]): boolean {
    const playback = this.attackPlayback(graph, state);
    if (playback && playback.time < endOfAttacks(playback.clip)) return true;
    this.read(this.#counterRig, graph, state);
    return this.isOn(this.counterable);
  }

  /** A bit for each hurtbox that is on. */
  hurtboxesOn(graph: Graph, state: number[]): number {
    this.read(this.#hurtboxRig, graph, state);
    if (this.isOn(this.invulnerable)) return 0;
    let bits = 0;
    for (let i = 0; i < this.hurtboxes.length; i++) if (!this.isOn(this.hurtboxes[i])) bits |= 1 << i;
    return bits;
  }

  private read(rig: Rig, graph: Graph, state: number[]): void {
    if (rig.channels.length === 0) return;
    const layers = settledLayers(graph, state);
    blendValues(rig, layers, this.#values);
    layerLists.release(layers);
  }

  private isOn(channel: ValueChannel | undefined): boolean {
    return channel !== undefined && this.#values[channel.slot] !== 0;
  }
}
