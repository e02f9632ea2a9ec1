export {
  createDebugView,
  type DebugShape,
  type DebugSubject,
  type DebugSwitches,
  type DebugView,
} from './debug/debug-view.ts';
export { type ShownGraph, showGraphPanel } from './debug/graph-panel.ts';
export { type MeasuredMatch, showNetworkPanel } from './debug/network-panel.ts';
export type { PanelOptions } from './debug/panel.ts';
export { type EffectMatch, type EffectOptions, type EffectPlayer, playEffects } from './effects.ts';
export type { Bindings, ControlName } from './input/bindings.ts';
export { type Controls, type ControlsOptions, createControls } from './input/controls.ts';
export { createMouse, type Mouse, type MouseOptions } from './input/mouse.ts';
export { type InputSource, type Stick, sourceDevice, sourceLabel } from './input/sources.ts';
export { showTouchControls, type TouchOptions } from './input/touch.ts';
export { type LoopOptions, startLoop } from './loop/loop.ts';
export type { DrawnMatch } from './smoothing/moment.ts';
export type { SmoothingOptions } from './smoothing/smoother.ts';
export { type SmoothedValues, smoothValues } from './smoothing/values.ts';
export { createModel, type Model, type ModelOptions } from './view/model.ts';
export { createRigView, type RigView, type RigViewOptions, type ViewPlacement } from './view/rig-view.ts';
export type { ModelSource } from './view/source.ts';
export type { ItemLook } from './view/wardrobe.ts';
export {
  createWorldView,
  type DrawnActor,
  type DrawnProjectile,
  type WorldView,
  type WorldViewOptions,
} from './view/world-view.ts';
