export { compileGraph } from './compile.ts';
export type { GraphBlendOptions, GraphNodeContext, GraphNodeType } from './definition/custom-nodes.ts';
/** Edits of blend trees and state machines. Each returns a new definition. */
export * as graphEdit from './definition/edit.ts';
export type {
  BlendTreeNode,
  GraphConditionContext,
  GraphDefinition,
  GraphFilter,
  GraphNode,
  StateMachineNode,
  StateTransition,
} from './definition/nodes.ts';
export type { GraphParameters } from './definition/parameters.ts';
export type {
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
