import type { IncomingMessage } from 'node:http';

/** The STUN and TURN settings that the server hands to pages. */
export interface IceOptions {
  /** URLs such as `stun:example.org:3478`. */
  readonly stun?: readonly string[];
  /** URLs such as `turn:example.org:3478`. */
  readonly turn?: readonly string[];
  /** The secret shared with the TURN server, from which passwords that expire are made. */
  readonly turnSecret?: string;
  /** How long such a password can open new connections, in seconds. Default 86,400. */
  readonly turnTtl?: number;
  /** Fixed credentials, in place of a secret. */
  readonly turnUser?: string;
  readonly turnPassword?: string;
  /** Tells pages never to connect directly, so that players don't learn each other's address. */
  readonly relayOnly?: boolean;
}

/** What the `admit` hook is asked. */
export interface AdmitRequest {
  /** The page's `token` option, if it gave one. */
  readonly token: string | undefined;
  /** The page's IP address, as far as `trustProxy` lets the server tell. */
  readonly address: string;
  /** For its headers, such as cookies. */
  readonly request: IncomingMessage;
}

/** What `mountServer` takes. */
export interface ServerOptions extends IceOptions {
  /** The folder of the URL that it serves under. Default `/`. */
  readonly path?: string;
  /** The sites whose pages may connect, such as `https://example.org`. Default: any. */
  readonly origin?: readonly string[];
  /** Asked for each connection, TURN password and list of rooms. Only `true` admits the page. Default: admit all. */
  readonly admit?: (request: AdmitRequest) => boolean | Promise<boolean>;
  /** The most connections at once. A member of a room takes one, and a host two. Default 5,000. */
  readonly maxClients?: number;
  /** The most connections from one address. Default: 256 for a public address, and no limit for a private one. */
  readonly maxPerAddress?: number;
  /** The proxies whose `X-Forwarded-For` is believed: addresses, subnets, `loopback` or `uniquelocal`. Default: none. */
  readonly trustProxy?: readonly string[];
  /** Carry the match for pairs that WebRTC can't connect. Default true. */
  readonly relay?: boolean;
  /** The most pairs that this server relays at once. Default 200. */
  readonly maxRelayPairs?: number;
  /** The bytes a second that one page may send through the relay. Default 131,072. */
  readonly relayRate?: number;
  /** A `redis://` or `rediss://` URL. All servers that share it are one service. Needs the `ioredis` package. */
  readonly redis?: string;
  /** Answer `metrics` under the path, for Prometheus. Default false. */
  readonly metrics?: boolean;
  /** The longest that `drain` takes. Default 10. */
  readonly drainSeconds?: number;
  /** Hears one line for each thing that an operator must know. Default: standard error, with the time. */
  readonly log?: (line: string) => void;
}

const DEFAULTS = {
  path: '/',
  maxClients: 5000,
  relay: true,
  maxRelayPairs: 200,
  relayRate: 131_072,
  relayOnly: false,
  turnTtl: 86_400,
  drainSeconds: 10,
};

/** The options, checked and with their defaults. */
export type Settings = ServerOptions & Readonly<typeof DEFAULTS>;

interface Rule {
  readonly wanted: string;
  readonly accepts: (value: unknown) => boolean;
}

const ofType = (type: string, wanted: string): Rule => ({ wanted, accepts: (value) => typeof value === type });
const whole = (min: number): Rule => ({
  wanted: `a whole number of ${min} or more`,
  accepts: (value) => (Number.isInteger(value) || value === Infinity) && Number(value) >= min,
});
const [TEXT, FLAG, HOOK] = [
  ofType('string', 'a string'),
  ofType('boolean', 'true or false'),
  ofType('function', 'a function'),
];
const TEXTS: Rule = {
  wanted: 'an array of strings',
  accepts: (value) => Array.isArray(value) && value.every(TEXT.accepts),
};

const RULES: Readonly<Record<keyof ServerOptions, Rule>> = {
  stun: TEXTS,
  turn: TEXTS,
  turnSecret: TEXT,
  turnTtl: whole(1),
  turnUser: TEXT,
  turnPassword: TEXT,
  relayOnly: FLAG,
  path: TEXT,
  origin: TEXTS,
  admit: HOOK,
  maxClients: whole(1),
  maxPerAddress: whole(1),
  trustProxy: TEXTS,
  relay: FLAG,
  maxRelayPairs: whole(1),
  relayRate: whole(1),
  redis: TEXT,
  metrics: FLAG,
  drainSeconds: whole(0),
  log: HOOK,
};

function tidyPath(path: string): string {
  const folders = path.split('/').filter((folder) => folder !== '');
  if (folders.every((folder) => /^[\w-][\w.-]*$/.test(folder))) return ['', ...folders, ''].join('/');
  throw new Error(`\`path\` takes letters, digits, dots and dashes, such as /signal, not ${JSON.stringify(path)}`);
}

function tidyOrigin(site: string): string {
  if (/^https?:\/\//.test(site) && URL.canParse(site)) return new URL(site).origin;
  throw new Error(`\`origin\` takes the address of a site, such as https://example.org, not ${JSON.stringify(site)}`);
}

/** Errors put the names of options in backticks, so that the command can show them as its flags. */
export function settingsOf(options: ServerOptions): Settings {
  const given = Object.entries(options).filter(([, value]) => value !== undefined);
  for (const [name, value] of given) {
    // A misspelt `admit` would leave the server open to all.
    if (!Object.hasOwn(RULES, name))
      throw new TypeError(`there is no option ${JSON.stringify(name)}; there are ${Object.keys(RULES).join(', ')}`);
    const { accepts, wanted } = RULES[name as keyof ServerOptions];
    if (!accepts(value)) throw new TypeError(`\`${name}\` must be ${wanted}`);
  }
  const settings: Settings = { ...DEFAULTS, ...Object.fromEntries(given) };
  return { ...settings, path: tidyPath(settings.path), origin: settings.origin?.map(tidyOrigin) };
}
