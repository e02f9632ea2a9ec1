// No Node or web API here: this also runs in a bare JavaScriptCore shell. The frozen hashes depend on what it computes.
import { actorSound, createReplayPlayer, type GameEvent, type ReplayMismatch } from 'tickback';
import type { Scene } from './scene.ts';

/** What playing a replay gives. */
export interface Trace {
  readonly mismatch: ReplayMismatch | null;
  /** For each stretch of frames, by its first and last, the hashes of all that was seen in it. */
  readonly stretches: Record<string, { poses: number; values: number; events: number }>;
}

/** Short enough to say where a difference begins, and long enough to keep the files small. */
const STRETCH_FRAMES = 200;

/** It is not the engine's hash, which would hide a change to itself. Each step is one-to-one. */
function mix(hash: number, word: number): number {
  const product = Math.imul(hash ^ word, 0x9e3779b1);
  return product ^ (product >>> 15);
}

function digestText(start: number, text: string): number {
  let hash = mix(start, text.length);
  for (let i = 0; i < text.length; i++) hash = mix(hash, text.charCodeAt(i));
  return hash;
}

function digest(start: number, value: unknown): number {
  if (typeof value === 'number' && Object.is(value, value | 0)) return mix(start, value);
  if (typeof value !== 'object' || value === null) return digestText(start, `${typeof value} ${value}`);
  let hash = mix(start, -1);
  if (value instanceof Int32Array) for (let i = 0; i < value.length; i++) hash = mix(hash, value[i]);
  else if (Array.isArray(value)) for (const item of value) hash = digest(hash, item);
  else for (const key of Object.keys(value).sort()) hash = digest(digestText(hash, key), Reflect.get(value, key));
  return mix(hash, -2);
}

/** The engine's own event may gain fields, so only the released ones count. */
function releasedPart(event: GameEvent): unknown[] {
  if (!actorSound.is(event)) return [event.name, event.frame, event.data];
  const { actor, stream, startOffset, endOffset } = event.data;
  return [event.name, event.frame, actor, stream, startOffset, endOffset];
}

/** Plays a replay to its end, as a user's program would. */
export function traceReplay({ game, observe }: Scene, replay: Uint8Array): Trace {
  const player = createReplayPlayer({ game, replay });
  const stretches: Trace['stretches'] = {};
  let hashes = { poses: 0, values: 0, events: 0 };
  player.on('event', (event) => {
    if (event.status === 'confirmed') hashes.events = digest(hashes.events, releasedPart(event));
  });
  while (!player.ended) {
    const first = player.frame;
    for (let count = 0; count < STRETCH_FRAMES && !player.ended; count++) {
      player.step();
      const { poses, values } = observe(player.state);
      hashes.poses = digest(hashes.poses, poses);
      hashes.values = digest(hashes.values, values);
    }
    stretches[`${first}-${player.frame}`] = hashes;
    hashes = { poses: 0, values: 0, events: 0 };
  }
  return { mismatch: player.mismatch, stretches };
}
