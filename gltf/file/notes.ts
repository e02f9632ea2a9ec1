import { show } from '../../core/base/support/errors.ts';
import type { ListedAnimation } from './animations.ts';

const MAX_LISTED = 6;

/** The first few of a list that may be long. */
export function listSome(items: readonly string[]): string {
  const more = items.length > MAX_LISTED ? ` and ${items.length - MAX_LISTED} more` : '';
  return items.slice(0, MAX_LISTED).join(', ') + more;
}

/** A note for each channel that these clips have and that can't be played. */
export function describeSkipped(animations: readonly ListedAnimation[]): string[] {
  const clipsOf = new Map<string, Set<string>>();
  for (const { name, skipped } of animations) {
    for (const channel of skipped) clipsOf.set(channel, (clipsOf.get(channel) ?? new Set()).add(show(name)));
  }
  return [...clipsOf].map(
    ([channel, clips]) => `in clip${clips.size > 1 ? 's' : ''} ${listSome([...clips])}, skipped ${channel}`,
  );
}
