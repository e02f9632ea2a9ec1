export * from './actions/index.ts';
export * from './clip/index.ts';
export * from './game/index.ts';
export * from './ik/index.ts';
export * from './math/index.ts';
export * from './replay/index.ts';
export * from './rig/index.ts';
export * from './skeleton/index.ts';
