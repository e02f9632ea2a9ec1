import { CROUCH, type Key, keyed, type Motion, STANCE } from './keyframes.ts';
import type { Controls } from './posing.ts';

const ARMS_UP: Partial<Controls> = {
  head: [20, -4, 0],
  handL: [-0.15, 0.1, 0.25],
  handR: [0.14, 0.1, 0.31],
  elbowL: [0, -1, 0.5],
  elbowR: [0, -1, 0.5],
  blade: [0.9, 0.5, 0.15],
};
const GUARD: Controls = { ...STANCE, ...ARMS_UP, hips: [0, 0.8, -0.04], pelvis: [4, -28, 0], chest: [14, 16, 0] };
const LOW_GUARD: Controls = { ...CROUCH, ...ARMS_UP, chest: [18, 18, 0] };

/** A reaction's first frame is held through hit-stop, so it already shows the blow. */
const STRUCK: Controls = { ...STANCE, pelvis: [-4, -30, 0], chest: [-14, 4, 0], head: [-34, 0, 0], wince: [1] };

const LYING: Controls = {
  ...STANCE,
  hips: [0, 0.14, -0.3],
  pelvis: [-88, 0, 0],
  chest: [0, 0, 0],
  head: [-80, 0, 12],
  handL: [0.4, -0.09, 0.2],
  handR: [-0.42, -0.09, 0.1],
  elbowL: [0.5, 0.1, -1],
  elbowR: [-0.5, 0.1, -1],
  blade: [-0.5, 0, 0.9],
  footL: [0.24, 0.12, 0.56],
  footR: [-0.2, 0.02, 0.34],
  ankleL: [-65, 25, 0],
  ankleR: [-10, -15, 0],
  kneeL: [0.3, 1, 0],
  kneeR: [-0.3, 1, 0.2],
  wince: [1],
};

/** Thrown off the feet, then a bounce on the floor. `slow` stretches it. */
function fall(slow: number): Key[] {
  const keys: Key[] = [
    [
      3,
      {
        hips: [0, 0.95, -0.06],
        pelvis: [-18, -20, 0],
        chest: [-22, 0, 0],
        head: [-45, 0, 0],
        handL: [0.15, -0.1, 0.42],
        handR: [-0.15, -0.15, 0.4],
        footL: [0.13, 0.1, 0.36],
        footR: [-0.2, 0.04, -0.05],
        ankleL: [30, 0, 0],
        ankleR: [45, -25, 0],
        wince: [1],
      },
    ],
    [
      11,
      {
        hips: [0, 0.9, -0.2],
        pelvis: [-68, -5, 0],
        chest: [-14, 0, 0],
        head: [-85, 0, 0],
        handL: [0.3, 0.3, 0.2],
        handR: [-0.3, 0.3, 0.15],
        elbowL: [1, -0.5, 0],
        elbowR: [-1, -0.5, 0],
        blade: [-0.7, 0.6, 0.3],
        footL: [0.16, 0.85, 0.62],
        footR: [-0.16, 0.55, 0.45],
        ankleL: [-40, 0, 0],
        ankleR: [-10, -15, 0],
        kneeL: [0.1, 1, 0.3],
        kneeR: [-0.2, 1, 0.4],
      },
    ],
    [
      20,
      {
        ...LYING,
        hips: [0, 0.17, -0.3],
        pelvis: [-100, 0, 0],
        chest: [14, 0, 0],
        head: [-65, 0, 0],
        handL: [0.38, 0.2, 0.1],
        handR: [-0.38, 0.2, 0.1],
        footL: [0.18, 0.72, 0.3],
        footR: [-0.18, 0.55, 0.3],
        ankleL: [-80, 10, 0],
        ankleR: [-60, -10, 0],
      },
    ],
    [
      25,
      {
        hips: [0, 0.24, -0.3],
        pelvis: [-92, 0, 0],
        chest: [10, 0, 0],
        handL: LYING.handL,
        handR: LYING.handR,
        footL: [0.2, 0.5, 0.48],
        footR: [-0.2, 0.36, 0.4],
      },
    ],
    [32, LYING],
    [36, LYING],
  ];
  return keys.map(([frame, change]) => [frame * slow, change]);
}

function blockHit(guard: Controls): Motion {
  const [x, y, z] = guard.hips;
  return keyed(
    'Block_Hit',
    guard,
    [
      [
        2,
        {
          hips: [x, y - 0.02, z - 0.09],
          chest: [0, 16, 0],
          handL: [-0.15, 0.12, 0.19],
          handR: [0.14, 0.12, 0.25],
          wince: [0.6],
        },
      ],
      [14, guard],
    ],
    2,
  );
}

const hitHigh = keyed(
  'Hit_High',
  { ...STANCE, hips: [0, 0.85, -0.04], head: [-30, 10, 4], chest: [-12, 0, 2], wince: [1] },
  [
    [
      3,
      {
        hips: [0, 0.85, -0.1],
        pelvis: [-6, -38, 0],
        chest: [-20, -8, 4],
        head: [-36, 16, 8],
        handL: [0.1, -0.12, 0.38],
        handR: [-0.12, -0.16, 0.3],
        ankleL: [-12, -10, 0],
        ankleR: [0, -50, 0],
      },
    ],
    [9, { hips: [0, 0.81, -0.12], chest: [-8, -4, 2], head: [-14, 8, 4] }],
    [20, STANCE],
  ],
);

const hitBody = keyed('Hit_Body', { ...STANCE, hips: [0, 0.84, -0.06], chest: [28, 6, 0], wince: [1] }, [
  [
    3,
    {
      hips: [0, 0.81, -0.17],
      pelvis: [20, -28, 0],
      chest: [34, 8, 0],
      head: [32, 0, 0],
      handL: [-0.1, -0.3, 0.14],
      handR: [0.08, -0.3, 0.14],
      elbowL: [1, 0, -0.6],
      elbowR: [-1, 0, -0.6],
      blade: [-0.6, 0.4, 0.7],
    },
  ],
  [11, { hips: [0, 0.77, -0.14], chest: [28, 8, 0], head: [22, 0, 0] }],
  [24, STANCE],
]);

const hitLow = keyed(
  'Hit_Crouching',
  { ...CROUCH, chest: [6, 0, 2], head: [-20, 8, 0], wince: [1] },
  [
    [
      4,
      {
        hips: [0, 0.47, -0.13],
        pelvis: [8, -34, 0],
        chest: [0, -6, 4],
        head: [-28, 14, 6],
        handL: [0.08, -0.12, 0.34],
        handR: [-0.08, -0.14, 0.28],
      },
    ],
    [20, CROUCH],
  ],
  2,
);

const getUp = keyed(
  'Get_Up',
  LYING,
  [
    [
      8,
      {
        hips: [0, 0.15, -0.28],
        pelvis: [-45, -10, 0],
        chest: [35, 0, 0],
        head: [5, 0, 0],
        handL: [0, -0.1, 0.4],
        handR: [-0.15, -0.45, -0.2],
        elbowL: STANCE.elbowL,
        footL: [0.14, 0, 0.4],
        footR: [-0.25, 0.03, 0.15],
        ankleL: STANCE.ankleL,
        ankleR: [0, -35, 0],
        blade: [-0.8, 0.3, 0.5],
        wince: [0.5],
      },
    ],
    [17, { ...CROUCH, hips: [0, 0.42, -0.12], chest: [32, 0, 0], handR: [-0.1, -0.42, 0.05], blade: [-0.6, 0.5, 0.6] }],
    [28, STANCE],
  ],
  2,
);

const victory = keyed(
  'Victory',
  STANCE,
  [
    [
      12,
      {
        hips: [0, 0.72, 0],
        pelvis: [12, -25, 0],
        chest: [22, -10, 0],
        head: [24, 0, 0],
        handR: [0.06, -0.25, 0.2],
        handL: [0, -0.25, 0.2],
      },
    ],
    [
      22,
      {
        hips: [0, 0.93, 0.06],
        pelvis: [-3, -18, 0],
        chest: [-12, -14, -8],
        head: [-22, -8, 0],
        handR: [-0.2, 0.49, -0.13],
        elbowR: [-1, 0, 0.2],
        blade: [-0.1, 1, -0.25],
        handL: [0.06, -0.36, 0.06],
        elbowL: [1, 0, -0.6],
        ankleL: [14, -10, 0],
        ankleR: [36, -50, 0],
      },
    ],
    [
      32,
      {
        hips: [0, 0.89, 0.06],
        chest: [-6, -12, -6],
        head: [-10, -8, 0],
        handR: [-0.22, 0.43, -0.14],
        ankleL: STANCE.ankleL,
        ankleR: [20, -50, 0],
      },
    ],
    [60, { hips: [0, 0.9, 0.06], chest: [-8, -12, -6], handR: [-0.21, 0.46, -0.14] }],
  ],
  2,
);

export const REACTIONS: readonly Motion[] = [
  keyed(
    'Block',
    GUARD,
    [
      [16, { hips: [0, 0.79, -0.04] }],
      [32, GUARD],
    ],
    8,
  ),
  keyed(
    'Block_Crouching',
    LOW_GUARD,
    [
      [16, { hips: [0, 0.47, -0.04] }],
      [32, LOW_GUARD],
    ],
    8,
  ),
  blockHit(GUARD),
  hitHigh,
  hitBody,
  hitLow,
  keyed('Knock_Down', STRUCK, fall(1)),
  getUp,
  keyed('KO', STRUCK, fall(2), 2),
  victory,
];
