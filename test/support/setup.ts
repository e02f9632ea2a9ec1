import fc from 'fast-check';

// One seed for every property test, so that a failure can be repeated.
fc.configureGlobal({ seed: Number(process.env.FC_SEED ?? 20_260_101) });
