// Plants changes in the first release's declarations, and asks the check of `npm run api` about each.
import { spawnSync } from 'node:child_process';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { findBreaks } from '../../scripts/api/breaks.ts';
import { breaksSince, readPin } from '../../scripts/api/pins.ts';
import { commandUses } from '../../scripts/api/surface.ts';
import { unexportedTypes } from '../../scripts/api/unexported.ts';
import { repositoryRoot } from '../support/bundle.ts';

const release = readPin('0.1.0');
const declarations = release.declarations.replaceAll('"', "'");

/** The first `from` after the start of the declaration `name` becomes `to`. */
type Change = readonly [name: string, from: string, to: string];

function planted(changes: readonly Change[]): string {
  return changes.reduce((text, [name, from, to]) => {
    const start = text.search(new RegExp(`^(export )?declare \\w+ ${name}\\b`, 'm'));
    const at = text.indexOf(from, start);
    const end = text.indexOf('\ndeclare ', start);
    if (start < 0 || at < 0 || (end >= 0 && at > end)) throw new Error(`${name} has no "${from}"`);
    return text.slice(0, at) + to + text.slice(at + from.length);
  }, declarations);
}

const add = (name: string, member: string): Change => [name, '{\n', `{\n${member};\n`];

const BREAKS: [what: string, message: string, ...Change[]][] = [
  ['a removed function', 'tickback.botSocket is gone', ['tickback', ' botSocket,', '']],
  ['a removed type', 'tickback_net.Lane is gone', ['tickback_net', ' Lane,', '']],
  ['a removed member of a namespace', 'tickback.fx.sqrt is gone', ['fx', ' sqrt,', '']],
  ['a narrowed parameter', 'decodeRig(bytes)', ['decodeRig', ' | ArrayBuffer', '']],
  ['a number that must now be an Fx', 'fx.from(value)', ['from', 'value: number', 'value: Fx']],
  ['an Fx that is now a number', 'fx.mul()', ['mul', '): Fx', '): number']],
  ['a changed brand', 'tickback.Fx', ['Fx', 'true', '1']],
  ['a new required parameter', 'createPose needs more arguments', ['createPose', ')', ', size: number)']],
  ['a removed optional parameter', 'boneIndex has lost a parameter', ['boneIndex', ', purpose?: string', '']],
  ['a changed return type', 'encodeRig()', ['encodeRig', 'Uint8Array', 'string']],
  ['a result that may be missing', 'getClip() may now give undefined', ['getClip', '): Clip', '): Clip | undefined']],
  ['a result of any type', 'encodeRig() has lost its type', ['encodeRig', 'Uint8Array', 'Unresolved']],
  ['a changed promise', 'loadRig()', ['loadRig', 'Promise<Rig>', 'Promise<Skeleton>']],
  ['a new required option', 'SessionOptions.region is new and required', add('PeerOptions', 'region: string')],
  ['an option made required', 'HostOptions.code is now required', ['HostOptions', 'code?', 'code']],
  ['a removed option', 'SessionOptions.autoRejoin is gone', ['SessionOptions', 'readonly autoRejoin?: boolean;', '']],
  ['a removed nested option', 'reach.hitboxes is gone', ['ActorDefinition', 'readonly hitboxes?: Real;', '']],
  ['a removed option of an unexported type', 'fadeIn is gone', ['OneShotNode', 'readonly fadeIn?: Real;', '']],
  ['a narrowed option', 'inputDelay no longer takes "auto"', ['SessionOptions', " | 'auto'", '']],
  ['a list that must be mutable', 'BotSocketOptions.actions', ['BotSocketOptions', 'readonly string[]', 'string[]']],
  ['a removed kind of node', 'tickback.GraphNode', ['GraphNode', ' | MixNode<P>', '']],
  ['a removed key name', 'no longer takes "IntlYen"', ['NAMED_KEYS', "'IntlYen',", '']],
  ['a removed method', 'Simulation.checksum is gone', ['Simulation', 'checksum(): number;', '']],
  ["a method's narrowed parameter", 'setInputDelay(frames)', ['Session', "number | 'auto'", 'number']],
  ["a generic method's narrowed parameter", 'StepContext.emit', ['StepContext', ' | string', '']],
  [
    "an overload's narrowed parameter",
    'Graph.get',
    ['Graph', 'string>(state: readonly number[]', 'string>(state: number[]'],
  ],
  ['a removed event', 'SessionEvents.resumed is gone', ['SessionEvents', 'resumed: PeerNotice;', '']],
  ['a removed field of an event', 'actorSound', ['actorSound', 'stream: string;', '']],
  ['a statistic made optional', 'SessionStats.pace is now optional', ['SessionStats', 'pace:', 'pace?:']],
  ['a new status', 'SessionStatus may now give "lost"', ['SessionStatus', '= ', "= 'lost' | "]],
  ['a removed status', 'SessionStatus no longer gives "waiting"', ['SessionStatus', " | 'waiting'", '']],
  ['a field made read-only', 'Hit.damage is now read-only', ['Hit', 'damage:', 'readonly damage:']],
  ['a writable field that is narrowed', 'Actor.team no longer takes null', ['Actor', 'number | null', 'number']],
  ['more to implement in a transport', 'Transport.flush is new and required', add('Transport', 'flush(): void')],
  ['more to implement in a socket', 'ControlSocket.id is new and required', add('ControlSocket', 'id: string')],
  ['more to implement in a package', 'MovementPackage.stop is new', add('MovementPackage', 'stop(): void')],
  ['more for a transport to handle', 'Lane may now give "bulk"', ['Lane', '= ', "= 'bulk' | "]],
  [
    'a hook that gets less',
    'onHit has lost a parameter',
    ['WorldHooks', 'Hit<C>, scene: WorldScene<C, Input>): void', 'Hit<C>): void'],
  ],
  ['a hook that must return more', 'onStep()', ['VerifyOptions', '): void', '): boolean']],
  ['a new required type parameter', 'tickback.Snapshot:', ['Snapshot', '<State>', '<State, Extra>']],
  ['a new constraint', 'tickback.recordReplay:', ['recordReplay', '<State, Input>(', '<State, Input extends object>(']],
  ['swapped type parameters', 'createSimulation', ['createSimulation', '<State, Input>(', '<Input, State>(']],
  ["a function's changed default", 'defineEvent has another default', ['defineEvent', '= null', '= string']],
  ["a type's changed default", 'GameEvent has another default', ['GameEvent', '= unknown', '= null']],
  ['a changed conditional type', 'tickback.StateOf', ['StateOf', '? State', '? _Input']],
  [
    'a changed constructor',
    'RoomError.constructor needs more',
    ['RoomError', 'message: string', 'message: string, code: number'],
  ],
];

const GROWTH: [what: string, ...Change[]][] = [
  ['nothing'],
  [
    'new exports',
    ['tickback', 'export {', 'export { Triple, sqrt as root,'],
    ['fx', 'export {', 'export { sqrt as root,'],
  ],
  [
    'new optional parameters',
    ['createPose', ')', ', size?: number)'],
    ['Simulation', 'checksum()', 'checksum(deep?: boolean)'],
  ],
  ['a new overload', ['encodeRig', ';', '; declare function encodeRig(rig: Rig, as: "text"): string;']],
  [
    'new optional fields',
    ...['PeerOptions', 'GameRules', 'ClipNode', 'Transport', 'MovementPackage', 'InputSchema'].map((name) =>
      add(name, 'extra?: number'),
    ),
  ],
  ['a new field of a nested option', ['BlendSpace1DNode', 'readonly at:', 'readonly inPhase?: boolean; readonly at:']],
  [
    'new members of what the SDK makes',
    ...[
      'Session',
      'Match',
      'World',
      'Graph',
      'Game',
      'Rig',
      'Stage',
      'Actor',
      'Hit',
      'SessionStats',
      'PeerStats',
      'InitContext',
      'StepContext',
      'IkStack',
      'CueBase',
      'Room',
      'Controls',
    ].map((name) => add(name, 'extra(): number')),
  ],
  [
    'a new event, and a new field of one',
    add('MatchEvents', 'paused: null'),
    ['actorSound', 'stream:', 'gain: Fx; stream:'],
  ],
  [
    'new members of unions that the SDK takes',
    ['StageSolid', '= ', "= { readonly type: 'mesh' } | "],
    ['GraphNode', '> = ', "> = { readonly type: 'mirror' } | "],
    ['Interpolation', '= ', "= 'spline' | "],
    ['InputSource', '= ', "= 'MouseLeft' | "],
    ['RootMotionOptions', "'x' |", "'x' | 'all' |"],
    ['SessionOptions', "'auto'", "'auto' | 'adaptive'"],
    ['decodeRig', 'ArrayBuffer', 'ArrayBuffer | Blob'],
    ['Amount', '= ', '= (() => Fx) | '],
  ],
  ['an option made optional', ['SimulationOptions', 'seed:', 'seed?:']],
  ['a function that asks for less', ['createPose', 'Skeleton', "Pick<Skeleton, 'rest'>"]],
  ['a hook that gets more', ['VerifyOptions', 'state: State)', 'state: State, events: GameEvent[])']],
  ['a result where there was none', ['Simulation', 'Snapshot<State>): void', 'Snapshot<State>): boolean']],
  [
    'a trailing type parameter with a default',
    ['InitContext', ' {', '<Settings = undefined> { readonly settings: Settings;'],
    ['GameRules', 'Input>', 'Input, Settings = undefined>'],
    ['GameRules', ': InitContext', ': InitContext<Settings>'],
    [
      'Game',
      'Input> extends GameRules<State, Input>',
      'Input, Settings = undefined> extends GameRules<State, Input, Settings>',
    ],
    ['SimulationOptions', 'Input> {', 'Input, Settings = undefined> { readonly settings?: Settings;'],
    ['SimulationOptions', 'Game<State, Input>', 'Game<State, Input, Settings>'],
    ['createSimulation', 'Input>(', 'Input, Settings = undefined>('],
    ['createSimulation', 'Options<State, Input>', 'Options<State, Input, Settings>'],
    ['StateOf', 'infer _Input', 'infer _Input, infer _Settings'],
  ],
];

test.each(BREAKS)('%s is a break', (_, message, ...changes) => {
  expect(findBreaks(declarations, planted(changes)).join('\n')).toContain(message);
});

test.each(GROWTH)('%s: no break', (_, ...changes) => {
  expect(findBreaks(declarations, planted(changes))).toEqual([]);
});

test('types may be renamed behind their exports', () => {
  const renamed = declarations
    .replace(/\b(NameOf|CharacterOf|OneShotNode|Listenable|Session)\b/g, '$1Renamed')
    .replace(/(namespace tickback_net \{.*?)\bSessionRenamed\b/s, '$1SessionRenamed as Session');
  expect(findBreaks(declarations, renamed)).toEqual([]);
});

test('a lost run-time export or flag is a break, and a new one is not', () => {
  const lost = ['function tickback.fx.add', 'tickback serve --stun VALUE VALUE'];
  const surface = [...release.surface.filter((line) => !lost.includes(line)), 'tickback create VALUE'];
  expect(breaksSince(release, { ...release, surface })).toEqual(lost.map((line) => `"${line}" is gone`));
});

test('help pages give every use of the commands', () => {
  const pages = {
    '': 'Usage: tickback [options] [command]\n\nCommands:\n  bake|b <file>  Bakes a\n                 file.\n  help [command]  Helps.\n',
    bake: [
      'Usage: tickback bake [options] <file> [more...]\n\nOptions:',
      '  -o, --out <file>  where, unlike\n                    --other (env:\n                    OUT)',
      '  --snap [frames]   rounds\n\nExample:\n  tickback bake --example',
    ].join('\n'),
  };
  expect(commandUses((words) => pages[words.join(' ')])).toEqual([
    'tickback',
    ...['VALUE', 'VALUE VALUE', 'VALUE VALUE VALUE', '-o VALUE', '--out VALUE'].map((use) => `tickback bake ${use}`),
    'OUT=VALUE tickback bake',
    'tickback bake --snap',
    'tickback bake --snap VALUE',
  ]);
});

test('a type that is mentioned but not exported is named', () => {
  const text = `declare const brand: unique symbol;
    declare type Hidden = { [brand]: true };
    declare interface Shown_2 { hidden: Hidden }
    declare namespace tickback { export { Shown_2 as Shown } }
    export { tickback };`;
  expect(unexportedTypes(text)).toEqual(['Hidden']);
});

// Comparing declarations says nothing of what the compiler infers at a call.
test('the rules of the frozen replays still type-check', () => {
  const tsc = join(repositoryRoot, 'node_modules/.bin/tsc');
  const { status, stdout } = spawnSync(tsc, ['-p', 'test/frozen'], { cwd: repositoryRoot, encoding: 'utf8' });
  expect([stdout, status]).toEqual(['', 0]);
});
