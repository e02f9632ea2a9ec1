// What the compiler can't know about the released types. Names are those of the pinned declarations.

/** Functions take these, but only the SDK makes them, so they may gain members. Users implement all other types. */
export const MADE_BY_SDK: ReadonlySet<string> = new Set([
  ...['Game', 'InitContext', 'StepContext', 'Random', 'Snapshot', 'Match', 'Rollback'],
  ...['EventType', 'GameEvent', 'EventNotice', 'FieldDifference', 'Actions'],
  ...['Skeleton', 'Rig', 'Clip', 'Cue', 'Graph', 'GraphEvent', 'GraphNodeContext', 'GraphConditionContext'],
  ...['IkStack', 'IkModifier', 'IkControl', 'IkMarker'],
  ...['Stage', 'World', 'WorldState', 'WorldScene', 'ActorKind', 'Actor', 'Projectile', 'Hit', 'MovementStep'],
  ...['Combo', 'Hold', 'GrabEvent', 'QueryHit'],
  ...['Controls', 'Model', 'WorldView'],
]);

/**
 * Users write these, and the SDK only hands them back, so their unions may gain members although it returns them.
 * `Type.member` opens one member. List a union that the SDK fills in itself only if its doc comment says that it grows.
 */
export const OPEN: ReadonlySet<string> = new Set([
  ...['ClipDefinition', 'TransformKey', 'ValueTrack', 'TrackValue', 'RootMotionOptions', 'RootMotion.travel'],
  ...['GraphParameters', 'GraphNode', 'BlendTreeNode', 'StateMachineNode', 'StageDefinition', 'InputSource'],
]);

const INPUT = '{ readonly jump: boolean; readonly x: now.tickback.Fx }';

/**
 * Arguments for type parameters of these names. The compiler can't tell that two conditional or mapped types agree
 * until it has worked them out.
 */
export const SAMPLE_ARGUMENTS: Readonly<Record<string, string>> = {
  Input: INPUT,
  G: `now.tickback.Game<{ score: number }, ${INPUT}>`,
  P: "{ speed: 0; on: true; go: 'trigger'; side: readonly ['left', 'right']; count: { integer: 0 } }",
  Kinds: '{ hero: now.tickback.ActorKind<now.tickback.Vitals> }',
  Modifiers: '{ look: now.tickback.IkModifier<now.tickback.IkTargetControl> }',
};
