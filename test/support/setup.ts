import fc from 'fast-check';

// An option that the SDK takes, but has left out of its list, must not go unnoticed.
const { warn } = console;
console.warn = (message, ...rest) => {
  if (/ignores the unknown option/.test(message)) throw new Error(message);
  warn(message, ...rest);
};

// One seed for every property test, so that a failure can be repeated.
fc.configureGlobal({ seed: Number(process.env.FC_SEED ?? 20_260_101) });
