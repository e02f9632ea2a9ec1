import {
  type ClipDefinition,
  clipEdit,
  defineRig,
  defineSkeleton,
  deriveRig,
  type Rig,
  type TrackDefinition,
} from 'tickback';

const INTERPOLATIONS = ['nearest', 'linear', 'cubic'] as const;
type Interpolation = (typeof INTERPOLATIONS)[number];

const skeleton = defineSkeleton([
  { name: 'base', position: [0, 0.1, 0], scale: [1.5, 1.5, 1.5] },
  { name: 'root', parent: 'base', position: [0.1, 0, 0.2] },
  { name: 'arm', parent: 'root', position: [0.2, 1, 0], rotation: [0, 0, 0.3, 1] },
  { name: 'hand', parent: 'arm', position: [0.4, 0, 0], scale: [1, 2, 0.5] },
  { name: 'mirror', parent: 'root', position: [-0.2, 1, 0], scale: [-1, 1, 1] },
  { name: 'tip', parent: 'mirror', position: [0.4, 0, 0.1] },
  { name: 'finger', parent: 'hand', position: [0.1, 0.05, 0], rotation: [0.3, 0.2, 0, 1] },
]);

/** Keys at uneven times, with each kind of ease. */
function curves(interpolation: Interpolation, loopWrap: boolean): TrackDefinition[] {
  const how = { interpolation, loopWrap };
  return [
    {
      type: 'transform',
      path: 'arm',
      ...how,
      keys: [
        { time: 2, position: [0.2, 1, 0], rotation: [0, 0, 0, 1], scale: [1, 1, 1], ease: 2.5 },
        { time: 6.5, position: [0.5, 1.2, -0.3], rotation: [0.6, 0.1, 0, 1], ease: 0.4 },
        { time: 11, rotation: [0.2, -0.9, 0.4, -0.5], scale: [1.4, 1.4, 1.4], ease: -2 },
        { time: 15, position: [-0.1, 0.8, 0.2], rotation: [0, 0.2, 1, 0.3], ease: 0 },
        { time: 18, position: [0, 1, 0], rotation: [0, 0.201, 1, 0.3], scale: [0.8, 0.8, 0.8] },
      ],
    },
    { type: 'transform', path: 5, ...how, keys: [{ time: 0, rotation: [0, 0.5, 0, 1] }] },
    {
      type: 'value',
      path: 'lamp:glow',
      ...how,
      keys: [
        [1, 0.5, 3],
        [4.25, -2, -0.5],
        [12, 7, 1],
        [17, 1, 1],
      ].map(([time, value, ease]) => ({ time, value, ease })),
    },
    {
      type: 'value',
      path: 'lamp:tint',
      ...how,
      keys: [
        { time: 0, value: [1, 0, 0] },
        { time: 9, value: [0, 1, 0.25] },
        { time: 16, value: [0.5, 0.5, 1] },
      ],
    },
    {
      type: 'value',
      path: 'hand:position.y',
      ...how,
      keys: [
        { time: 3, value: 0.1 },
        { time: 14, value: -0.2 },
      ],
    },
    {
      type: 'value',
      path: 'mirror:scale',
      ...how,
      keys: [
        { time: 0, value: [-1, 1, 1] },
        { time: 10, value: [-2, 2, 2] },
      ],
    },
  ];
}

const switches: ClipDefinition = {
  length: 16,
  tracks: [
    {
      type: 'value',
      path: 'hand:active',
      keys: [
        { time: 2.5, value: true },
        { time: 9, value: false },
      ],
    },
    {
      type: 'value',
      path: 'face:mood',
      keys: [
        { time: 0, value: 'calm' },
        { time: 7, value: 'fâché' },
        { time: 30, value: 'late' },
      ],
    },
    {
      type: 'value',
      path: 'lamp:steps',
      update: 'discrete',
      keys: [
        { time: 1, value: 3 },
        { time: 8.5, value: -1.5 },
      ],
    },
    {
      type: 'value',
      path: 'lamp:glow',
      update: 'capture',
      keys: [
        { time: 6, value: 3, ease: 2 },
        { time: 14, value: 0 },
      ],
    },
    { type: 'value', path: 'lamp:tint', update: 'continuous', enabled: false, keys: [{ time: 0, value: [9, 9, 9] }] },
    {
      type: 'value',
      path: 'hand:spark',
      update: 'trigger',
      keys: [
        { time: 0, value: 'blue' },
        { time: 5, value: 'red' },
      ],
    },
    { type: 'value', path: 'hand:shake', update: 'trigger', keys: [{ time: 5, value: 0.75 }] },
    { type: 'value', path: 'hand:push', update: 'trigger', keys: [{ time: 16, value: [1, -2] }] },
    {
      type: 'method',
      path: 'body',
      keys: [
        { time: 0, method: 'begin' },
        { time: 7.25, method: 'say', args: [-3, 'é', null, true, { at: [1, 2] }] },
        { time: 16, method: 'end' },
      ],
    },
    {
      type: 'audio',
      path: 'voice',
      keys: [
        { time: 3, stream: 'whoosh', startOffset: 2, endOffset: 1.5 },
        { time: 12, stream: 'thud' },
      ],
    },
  ],
};

const bezier: ClipDefinition = {
  tracks: [
    {
      type: 'bezier',
      path: 'face:lids',
      keys: [
        { time: 1, value: 0, outHandle: [3, 2] },
        { time: 8, value: 1, inHandle: [-2, 0.5], outHandle: [9, -1] },
        { time: 13.5, value: -0.5 },
      ],
    },
    {
      type: 'bezier',
      path: 'tip:position.x',
      keys: [
        { time: 0, value: 0.4, outHandle: [2, 0.3] },
        { time: 10, value: 0.2, inHandle: [-4, 0] },
      ],
    },
  ],
};

/** It stays upright: it turns about y alone. */
const stride: ClipDefinition = {
  length: 12,
  loop: true,
  tracks: [
    {
      type: 'transform',
      path: 'root',
      keys: [
        { time: 0, position: [0.1, 0, 0.2], rotation: [0, 0, 0, 1] },
        { time: 5, position: [0.2, 0.3, 0.6], rotation: [0, 0.1, 0, 1] },
        { time: 12, position: [0.5, 0.1, 1], rotation: [0, 0.4, 0, 1] },
      ],
    },
    { type: 'method', path: 'feet', keys: [0, 6, 12].map((time) => ({ time, method: 'step', args: [time] })) },
  ],
};

const nested: ClipDefinition = {
  length: 50,
  tracks: [
    {
      type: 'transform',
      path: 'arm',
      keys: [
        { time: 0, rotation: [0, 0, 0, 1] },
        { time: 50, rotation: [1, 0, 0, 1] },
      ],
    },
    {
      type: 'animation',
      path: 'body:player',
      keys: [
        { time: 2, clip: 'stride', speed: 1.5 },
        { time: 24, clip: null },
        { time: 28, clip: 'switches', startOffset: 3 },
      ],
    },
    {
      type: 'animation',
      path: 'arm:player',
      keys: [
        { time: 5, clip: 'cubic' },
        { time: 30, clip: 'bezier', speed: 0.5 },
      ],
    },
  ],
};

function edited(): ClipDefinition {
  let clip = clipEdit.copyTrack(bezier, 0, { length: 20, step: 0.5, tracks: curves('linear', true) });
  clip = clipEdit.insertKey(clip, 'lamp:glow', { time: 8.3, value: 4 });
  clip = clipEdit.retimeKey(clip, 'lamp:tint', 1, 5.2);
  return clipEdit.stretch(clipEdit.trim(clip, 3, 17), 21);
}

/** `baked.rig` is this rig, encoded. */
export const compiled: Rig = defineRig({
  skeleton,
  defaults: { 'lamp:glow': 0.25, 'lamp:tint': [0.1, 0.2, 0.3], 'face:mood': 'blank' },
  clips: {
    ...Object.fromEntries(
      INTERPOLATIONS.flatMap((name): [string, ClipDefinition][] => [
        [name, { length: 20.5, tracks: curves(name, true) }],
        [`${name} loop`, { length: 22, loop: true, tracks: curves(name, true) }],
        [`${name} held`, { length: 22, loop: true, tracks: curves(name, false) }],
      ]),
    ),
    switches,
    'switches loop': { ...switches, loop: true },
    bezier,
    stride,
    nested,
    'nested loop': {
      length: 33,
      loop: true,
      tracks: [{ type: 'animation', path: 'outer', keys: [{ time: 0, clip: 'nested', speed: 1.25 }] }],
    },
    still: {
      tracks: [
        { type: 'transform', path: 'hand', keys: [{ time: 0, position: [0.3, 0.1, 0] }] },
        { type: 'method', path: 'body', keys: [{ time: 0, method: 'pose' }] },
      ],
    },
    edited: edited(),
  },
});

/** Trimmed, retimed and layered clips, with root motion on every axis. */
export function derive(rig: Rig): Rig {
  return deriveRig(rig, {
    keep: true,
    rootMotion: { bone: 'root', travel: 'xyz' },
    defaults: { 'lamp:steps': 2 },
    clips: {
      alias: 'bezier',
      quick: { from: 'cubic loop', speed: 1.7 },
      slow: { from: 'nearest', length: 47, loop: true },
      middle: { from: 'nested', start: 6.5, end: 41, length: 20 },
      late: {
        from: 'switches',
        start: 4,
        end: 13,
        tracks: [
          {
            type: 'transform',
            path: 'hand',
            keys: [
              { time: 0, scale: [1, 1, 1] },
              { time: 9, scale: [2, 2, 2] },
            ],
          },
        ],
      },
      once: {
        from: 'stride',
        loop: false,
        speed: 0.4,
        tracks: [
          {
            type: 'value',
            path: 'root:position.x',
            keys: [
              { time: 0, value: 0 },
              { time: 30, value: -1 },
            ],
          },
        ],
      },
    },
  });
}
