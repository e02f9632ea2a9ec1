/**
 * A replay needs the very rules that recorded it, so each released version stays playable.
 * 2 added throws, a bot that answers jumps, locked feet, inertial stances, an idle with its own pace, springs that
 * ignore most travel, and a camera that rounds alike for both slots.
 */
export const RULES_VERSIONS = [1, 2] as const;
export type RulesVersion = (typeof RULES_VERSIONS)[number];
export const NEWEST_RULES: RulesVersion = 2;

export function gameIdOf(version: RulesVersion): string {
  return `tickback-fight@${version}`;
}
