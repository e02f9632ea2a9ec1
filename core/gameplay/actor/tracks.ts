import type { ValueKey, ValueTrack } from '../../animation/clip/definition.ts';
import type { Real } from '../../base/math/scalar.ts';
import { requireFields } from '../../base/support/checks.ts';
import { show } from '../../base/support/errors.ts';

/** Part of a clip: from one frame up to but not including another, several such parts, or `true` for all of it. */
export type ClipSpan = true | readonly [from: Real, to: Real] | readonly (readonly [from: Real, to: Real])[];

/** What a clip switches in the actor that plays it, and when. */
export interface ActorSwitches {
  /** When each attack's hitboxes are on. Each part hits each target once. */
  readonly attack?: Readonly<Record<string, ClipSpan>>;
  /** When nothing hits the actor. */
  readonly invulnerable?: ClipSpan;
  /** When each of these hurtboxes is off. */
  readonly hurtboxesOff?: Readonly<Record<string, ClipSpan>>;
  readonly blocking?: ClipSpan;
  /** When the actor can't walk, turn or jump. Root motion still moves it. */
  readonly rooted?: ClipSpan;
  /** When a hit on the actor is a counter, as it is anyway until a clip's last attack ends. */
  readonly counterable?: ClipSpan;
}

export const ATTACK_PATH = 'actor:attack';
export const BLOCKING_PATH = 'actor:blocking';
export const ROOTED_PATH = 'actor:rooted';
export const COUNTERABLE_PATH = 'actor:counterable';
export const invulnerablePath = (hurtbox = 'actor'): string => `${hurtbox}:invulnerable`;

function partsOf(span: ClipSpan): readonly (readonly number[])[] {
  if (span === true) return [[0, Infinity]];
  return Array.isArray(span?.[0]) ? (span as readonly (readonly number[])[]) : [span as readonly number[]];
}

function switchTrack(
  path: string,
  off: '' | false,
  spans: readonly (readonly [string | true, ClipSpan])[],
): ValueTrack {
  const parts = spans.flatMap(([value, span]) =>
    partsOf(span).map((part) => ({ from: part?.[0], to: part?.[1], value })),
  );
  for (const { from, to } of parts) {
    if (!(from >= 0 && to > from))
      throw new RangeError(`${show(path)} needs [from, to] in frames with from before to, not [${from}, ${to}]`);
  }
  parts.sort((a, b) => a.from - b.from);
  const keys: ValueKey[] = [{ time: 0, value: off }];
  for (const [index, { from, to, value }] of parts.entries()) {
    if (index > 0 && from < parts[index - 1].to)
      throw new RangeError(`two parts of ${show(path)} overlap at frame ${from}; end one before the next starts`);
    if (index > 0 && from === parts[index - 1].to && value !== true && value === parts[index - 1].value)
      throw new RangeError(
        `two parts of attack ${show(value)} meet at frame ${from}, and would hit as one; leave a frame between them, or use two attacks`,
      );
    if (keys[keys.length - 1].time === from) keys.pop();
    keys.push({ time: from, value });
    if (to < Infinity) keys.push({ time: to, value: off });
  }
  return { type: 'value', path, keys };
}

/** The value tracks that switch an actor's hitboxes, hurtboxes, guard and steering. Add them to a clip. */
export function actorTracks(switches: ActorSwitches): ValueTrack[] {
  requireFields('actorTracks', switches, [
    'attack',
    'invulnerable',
    'hurtboxesOff',
    'blocking',
    'rooted',
    'counterable',
  ]);
  const { attack, invulnerable, hurtboxesOff = {}, blocking, rooted, counterable } = switches;
  const flags: [string, ClipSpan | undefined][] = [
    [invulnerablePath(), invulnerable],
    [BLOCKING_PATH, blocking],
    [ROOTED_PATH, rooted],
    [COUNTERABLE_PATH, counterable],
  ];
  for (const [name, span] of Object.entries(hurtboxesOff)) flags.push([invulnerablePath(name), span]);
  const tracks = flags.flatMap(([path, span]) => (span ? [switchTrack(path, false, [[true, span]])] : []));
  return attack ? [switchTrack(ATTACK_PATH, '', Object.entries(attack)), ...tracks] : tracks;
}
