export { type EffectMatch, type EffectOptions, type EffectPlayer, playEffects } from './effects.ts';
export type { Bindings, ControlName } from './input/bindings.ts';
export { type Controls, type ControlsOptions, createControls } from './input/controls.ts';
export { type InputSource, sourceDevice, sourceLabel } from './input/sources.ts';
export { showTouchControls, type TouchOptions } from './input/touch.ts';
export { type LoopOptions, startLoop } from './loop/loop.ts';
export type { DrawnMatch } from './smoothing/moment.ts';
export type { SmoothingOptions } from './smoothing/smoother.ts';
export { type SmoothedValues, smoothValues } from './smoothing/values.ts';
