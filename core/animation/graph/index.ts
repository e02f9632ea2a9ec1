export { compileGraph } from './compile.ts';
export type { GraphBlendOptions, GraphNodeContext, GraphNodeType } from './definition/custom-nodes.ts';
/** Edits of blend trees and state machines. Each returns a new definition. */
export * as graphEdit from './definition/edit.ts';
export type {
  Blend2Node,
  Blend3Node,
  Blend4Node,
  BlendPoint,
  BlendSpace,
  BlendSpace1DNode,
  BlendSpace2DNode,
  BlendTreeNode,
  ClipNode,
  CrossFading,
  CustomGraphNode,
  Fading,
  GraphConditionContext,
  GraphDefinition,
  GraphFilter,
  GraphFilterMode,
  GraphNode,
  MixNode,
  MotionFading,
  NamedNodes,
  NodeBase,
  OneShotNode,
  StateMachineNode,
  StateTransition,
  TimeScaleNode,
  TimeSeekNode,
  TransitionNode,
} from './definition/nodes.ts';
export type {
  Amount,
  Comparison,
  Flag,
  GraphParameter,
  GraphParameters,
  GraphParameterValue,
  NameOf,
  ParameterTests,
  ParameterValues,
  TestOf,
} from './definition/parameters.ts';
export type {
  AnyParameterValue,
  Graph,
  GraphContext,
  GraphEvent,
  GraphNodeReport,
  GraphParameterInfo,
  GraphState,
  GraphStep,
  GraphTime,
} from './graph-types.ts';
export { defineGraphNode } from './nodes/custom.ts';
