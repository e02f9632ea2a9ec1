type Callable = (...parameters: unknown[]) => unknown;

interface Trap {
  readonly owner: object | undefined;
  readonly key: string;
  readonly call: string;
  readonly advice: string;
}

interface Patch {
  readonly holder: Record<string, Callable>;
  readonly key: string;
  readonly proxy: Callable;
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

/** A test runner's console reads the clock, and logging from a step is no fault. */
const LOGGERS: readonly string[] = ['log', 'info', 'debug', 'warn', 'error', 'table', 'trace'];

/** Makes a function that runs `work` with the forbidden calls trapped, and puts every global back before it returns. */
export function createTraps(reportFault: (problem: string) => never): <T>(work: () => T) => T {
  let logging = 0;
  const patch = (owner: object | undefined, key: string, handler: ProxyHandler<Callable>): Patch[] => {
    const holder = owner as Record<string, Callable> | undefined;
    return typeof holder?.[key] === 'function' ? [{ holder, key, proxy: new Proxy(holder[key], handler) }] : [];
  };
  const forbid = ({ owner, key, call, advice }: Trap): Patch[] => {
    const fail = (): never => reportFault(`${call} was called, which ${advice}`);
    return patch(owner, key, {
      apply: (...parameters) => (logging > 0 ? Reflect.apply(...parameters) : fail()),
      construct: (...parameters) => (logging > 0 ? Reflect.construct(...parameters) : fail()),
    });
  };
  const allowLogging = (key: string): Patch[] =>
    patch(globalThis.console, key, {
      apply(...parameters) {
        logging++;
        try {
          return Reflect.apply(...parameters);
        } finally {
          logging--;
        }
      },
    });
  const traps = [...allTraps().flatMap(forbid), ...LOGGERS.flatMap(allowLogging)];
  return (work) => {
    // Save the originals on each call, since a test's fake timers may have replaced some.
    const saved = traps.map(({ holder, key }) => (Object.hasOwn(holder, key) ? holder[key] : undefined));
    for (const { holder, key, proxy } of traps) holder[key] = proxy;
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
