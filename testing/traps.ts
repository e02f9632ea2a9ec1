type Callable = (...parameters: unknown[]) => unknown;

interface Trap {
  readonly owner: object | undefined;
  readonly key: string;
  readonly call: string;
  readonly advice: string;
}

/** ECMAScript lets each engine approximate these in its own way. */
const APPROXIMATED: string =
  'sin cos tan asin acos atan atan2 sinh cosh tanh asinh acosh atanh exp expm1 log log2 log10 log1p pow cbrt hypot';
const USE_RANDOM = 'differs between peers; use ctx.random';
const USE_FRAME = 'reads the clock; count time with ctx.frame';
const NO_LOCALE = "depends on the player's locale; compare with < and format outside the simulation";

function allTraps(): Trap[] {
  return [
    { owner: Math, key: 'random', call: 'Math.random', advice: USE_RANDOM },
    { owner: globalThis.crypto, key: 'getRandomValues', call: 'crypto.getRandomValues', advice: USE_RANDOM },
    { owner: globalThis.crypto, key: 'randomUUID', call: 'crypto.randomUUID', advice: USE_RANDOM },
    { owner: Date, key: 'now', call: 'Date.now', advice: USE_FRAME },
    { owner: globalThis, key: 'Date', call: 'new Date', advice: USE_FRAME },
    { owner: globalThis.performance, key: 'now', call: 'performance.now', advice: USE_FRAME },
    { owner: String.prototype, key: 'localeCompare', call: 'localeCompare', advice: NO_LOCALE },
    { owner: Number.prototype, key: 'toLocaleString', call: 'toLocaleString', advice: NO_LOCALE },
    ...APPROXIMATED.split(' ').map((key) => ({
      owner: Math,
      key,
      call: `Math.${key}`,
      advice: 'gives other bits in other engines; use fx',
    })),
  ];
}

/** Makes a function that runs `work` with the forbidden calls trapped, and puts every global back before it returns. */
export function createTraps(spring: (problem: string) => never): <T>(work: () => T) => T {
  const traps = allTraps().flatMap(({ owner, key, call, advice }) => {
    const holder = owner as Record<string, Callable> | undefined;
    if (typeof holder?.[key] !== 'function') return [];
    const fail = (): never => spring(`${call} was called, which ${advice}`);
    return [{ holder, key, stand: new Proxy(holder[key], { apply: fail, construct: fail }) }];
  });
  return (work) => {
    // Read each time, since a test's fake timers may have replaced some.
    const saved = traps.map(({ holder, key }) => (Object.hasOwn(holder, key) ? holder[key] : undefined));
    for (const { holder, key, stand } of traps) holder[key] = stand;
    try {
      return work();
    } finally {
      traps.forEach(({ holder, key }, i) => {
        const original = saved[i];
        if (original) holder[key] = original;
        else delete holder[key];
      });
    }
  };
}
