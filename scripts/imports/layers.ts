const SIMULATION: readonly string[] = ['core/simulation/', 'core/simulation/actions/'];
const CORE: readonly string[] = ['core/base/', ...SIMULATION, 'core/animation/', 'core/gameplay/'];
/** The netcode bundles no animation code. */
const UNDER_NET: readonly string[] = ['core/base/', ...SIMULATION];

/**
 * What each layer may import besides its own files: other layers, packages, and entry points by their public names.
 * A file is in the layer with the longest matching name, so `net/` does not include `net/rooms/`.
 */
export const LAYERS: Readonly<Record<string, readonly string[]>> = {
  'core/base/': ['immer'],
  'core/simulation/actions/': ['core/base/'],
  'core/simulation/': ['core/base/', 'core/simulation/actions/', 'immer'],
  'core/animation/': ['core/base/', 'core/simulation/actions/', 'immer'],
  'core/gameplay/': ['core/base/', ...SIMULATION, 'core/animation/', 'immer'],
  'core/index.ts': CORE,

  'net/wire/': [],
  'net/': [...UNDER_NET, 'net/wire/', 'seedrandom'],
  'net/rooms/': [...UNDER_NET, 'net/', 'net/wire/'],
  'net/transports/signalling/': [...UNDER_NET, 'net/', 'net/wire/', 'ws'],
  'net/transports/peerjs/': [...UNDER_NET, 'net/', 'net/wire/', 'peerjs'],
  'net/transports/online/': [...UNDER_NET, 'net/', 'net/wire/', 'net/transports/signalling/', 'net/transports/peerjs/'],
  'net/peerjs.ts': [
    ...UNDER_NET,
    'net/',
    'net/wire/',
    'net/rooms/',
    'net/transports/signalling/',
    'net/transports/online/',
  ],

  'render/': [...CORE, 'three'],
  'gltf/': [...CORE, '@gltf-transform/core', 'draco3dgltf', 'meshoptimizer', 'navcat', 'node:*'],
  'testing/': [...CORE, 'net/'],

  'server/': ['net/wire/', 'ws', 'ioredis', 'prom-client', 'proxy-addr', 'node:*'],

  'cli/': [
    ...['tickback', 'tickback/net', 'tickback/gltf', 'tickback/testing', 'tickback/server'],
    ...['commander', 'jiti', 'proxy-addr', 'sirv', 'node:*'],
  ],
  'sample-game/src/rules/': ['tickback'],
  'sample-game/src/coop/rules/': ['tickback', 'sample-game/src/rules/'],
  'sample-game/src/': [
    ...['tickback', 'tickback/net', 'tickback/peerjs', 'tickback/render', 'tickback/gltf'],
    ...['sample-game/src/rules/', 'sample-game/src/coop/rules/', 'three'],
  ],
  'sample-game/game.ts': ['sample-game/src/rules/', 'sample-game/src/coop/rules/', 'tickback/gltf', 'node:*'],
};

/** These are not shipped, and may import anything. No layer may import them. */
export const UNCHECKED: readonly string[] = ['scripts/', 'test/', 'vite.config.ts'];

/** Whether `name`, which is a file or a folder with its final slash, covers `path`. */
export function covers(name: string, path: string): boolean {
  return name.endsWith('/') ? path.startsWith(name) : path === name;
}

export function layerOf(path: string): string | undefined {
  const matching = Object.keys(LAYERS).filter((layer) => covers(layer, path));
  return matching.sort((a, b) => b.length - a.length)[0];
}
