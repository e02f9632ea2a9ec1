import { actorTracks, type ClipSpan, compileGraph, defineRig, groundMovement, type TransformTrack } from 'tickback';
import { expect, test } from 'vitest';
import { skeleton } from '../../../support/actor-rig.ts';
import { defineBoxer, duel, startWorld } from '../../../support/actor-world.ts';

const armOut: TransformTrack = { type: 'transform', path: 'shoulder', keys: [{ time: 0, rotation: [-1, 0, 0, 1] }] };

/** The hits that land when these actions come four frames apart. Both clips switch on the same attack. */
function hitsOf(span: ClipSpan, ...actions: string[]) {
  const clip = { length: 12, tracks: [armOut, ...actorTracks({ attack: { jab: span } })] };
  const rig = defineRig({ skeleton, clips: { idle: { length: 9, loop: true, tracks: [] }, left: clip, right: clip } });
  const graph = compileGraph(rig, {
    root: {
      type: 'stateMachine',
      states: { idle: 'idle', left: 'left', right: 'right' },
      transitions: [
        { from: ['left', 'right'], to: 'idle', switch: 'atEnd' },
        { from: ['idle', 'left'], to: 'left', action: 'left' },
        { from: 'left', to: 'right', action: 'right' },
      ],
    },
  });
  const match = startWorld(duel(1), { actors: { boxer: defineBoxer({ movement: [groundMovement({ graph })] }) } });
  for (const action of actions) {
    match.act(action);
    match.run(3);
  }
  match.run(20);
  return (100 - match.health(1)) / 5;
}

test.each<[ClipSpan]>([[true], [[1, 6]], [[2, 6]]])(
  'an attack with the span %j that is cancelled into itself hits anew',
  (span) => {
    expect(hitsOf(span, 'left')).toBe(1);
    expect(hitsOf(span, 'left', 'unheard')).toBe(1);
    expect(hitsOf(span, 'left', 'left')).toBe(2);
    expect(hitsOf(span, 'left', 'left', 'right')).toBe(3);
  },
);

test('spans that would hit as one are refused', () => {
  const early = [2, 4] as const;
  const late = [4, 6] as const;
  expect(() => actorTracks({ attack: { jab: [early, late] } })).toThrow(/"jab" meet at frame 4/);
  expect(actorTracks({ attack: { jab: early, hook: late } })).toHaveLength(1);
});
