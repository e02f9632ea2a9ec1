// The fields that each part of a definition may have. A misspelt one would otherwise be silently ignored.
import type { CustomGraphNode, GraphFilter, GraphNode, StateTransition } from './nodes.ts';

export type BuiltInNode = Exclude<GraphNode, string | CustomGraphNode>;

export const COMMON_FIELDS = ['type', 'position', 'minKeyWeight'];

export const NODE_FIELDS: { readonly [Kind in BuiltInNode as Kind['type']]: readonly (keyof Kind)[] } = {
  clip: ['clip', 'loop', 'speed', 'filter'],
  oneShot: [
    'base',
    'shot',
    'start',
    'stop',
    'fadeIn',
    'fadeOut',
    'curve',
    'additive',
    'autoRestart',
    'filter',
    'fadeRootMotion',
  ],
  mix: ['base', 'add', 'amount', 'filter'],
  blend2: ['a', 'b', 'amount', 'filter'],
  blend3: ['minus', 'base', 'plus', 'amount'],
  blend4: ['a', 'b', 'c', 'd', 'x', 'y'],
  timeScale: ['input', 'scale'],
  timeSeek: ['input', 'to', 'when'],
  transition: ['inputs', 'select', 'fade', 'curve', 'autoAdvance', 'overlap', 'inertial', 'fadeRootMotion'],
  blendSpace1D: ['x', 'points', 'inPhase'],
  blendSpace2D: ['x', 'y', 'points', 'inPhase', 'triangles'],
  blendTree: ['nodes', 'output'],
  stateMachine: ['states', 'start', 'end', 'transitions', 'overlap', 'inertial', 'fadeRootMotion'],
};

export const CUSTOM_FIELDS: readonly (keyof CustomGraphNode)[] = ['inputs', 'parameters', 'filter'];

export const FILTER_FIELDS: readonly (keyof GraphFilter)[] = ['bones', 'branches', 'tracks', 'mode'];

export const TRANSITION_FIELDS: readonly (keyof StateTransition)[] = [
  'from',
  'to',
  'when',
  'action',
  'window',
  'switch',
  'advance',
  'priority',
  'fade',
  'curve',
  'inertial',
  'interrupt',
  'reset',
  'breakLoop',
];
