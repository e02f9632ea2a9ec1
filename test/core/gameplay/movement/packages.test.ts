import {
  airMovement,
  compileGraph,
  createPose,
  fx,
  groundMovement,
  type MovementPackage,
  quat,
  readBone,
  type StageDefinition,
  vec3,
} from 'tickback';
import { expect, test } from 'vitest';
import { airGraph, groundGraph, rig, skeleton, swimGraph } from '../../../support/actor-rig.ts';
import { at, defineBoxer, metres, startWorld } from '../../../support/actor-world.ts';

type Match = ReturnType<typeof startWorld>;

/** The packages that have control over some frames, each once for each turn that it gets. */
function turns(match: Match, frames: number) {
  const names = Array.from({ length: frames }, () => {
    match.run(1);
    return match.actor().movement;
  });
  return names.filter((name, index) => name !== names[index - 1]);
}

test('desiredMove is in world space, and the graph reads it in local space', () => {
  const match = startWorld([at(0, 0, 0, { yaw: fx.HALF_PI })]);
  match.want(1, -0.25, 0.5);
  const read = (['moveX', 'moveY', 'moveZ', 'move'] as const).map((name) =>
    metres(groundGraph.get(match.actor().graph, name)),
  );
  expect(read).toEqual([-0.5, -0.25, 1, 1]);
  match.run(10);
  expect(vec3.toNumbers(match.actor().velocity)).toEqual(
    [2, 0, 1].map((part) => expect.closeTo((0.07 * part) / Math.sqrt(5), 4)),
  );
});

test('desiredTurn is local and limited, and a package can face its travel instead', () => {
  const match = startWorld([at(0, 0, 0, { yaw: fx.from(3) })]);
  match.step((arena) => {
    arena.actors[0].desiredTurn = fx.from(2);
  });
  expect(metres(match.actor().yaw)).toBeCloseTo(3.25 - 2 * Math.PI, 4);
  const walker = startWorld([at(0, 0, 0)], {
    actors: { boxer: defineBoxer({ movement: [groundMovement({ graph: groundGraph, facesTravel: true })] }) },
  });
  walker.want(-1, 0, 0);
  walker.run(10);
  expect(walker.actor().yaw).toBe(-fx.HALF_PI);
});

test('root motion travels and turns in its own frame, and walls stop it', () => {
  const match = startWorld([at(0, 0, 0)], { solids: [{ type: 'wall', from: [-1.3, -5], to: [-1.3, 5] }] });
  const play = (action: string) => {
    match.act(action);
    match.run(20);
  };
  play('spin');
  expect(metres(match.actor().yaw)).toBeCloseTo(Math.PI / 2, 3);
  play('dodge');
  expect(match.position()).toEqual([expect.closeTo(-0.6, 3), 0, expect.closeTo(0, 3)]);
  play('dodge');
  expect(match.position()[0]).toBeCloseTo(-1, 3);
});

test('a jump passes control to the air and back, and rises as the formula says', () => {
  const match = startWorld([at(0, 0, 0)]);
  match.want(0, 1, 0);
  match.want(0, 0, 0);
  match.run(17);
  expect(match.position()[1]).toBeCloseTo(19 * 0.13 - (0.007 * 18 * 19) / 2, 2);
  expect(turns(match, 40)).toEqual(['air', 'ground']);
});

test('a crouch fits under a beam, and lasts until there is room to stand', () => {
  const boxer = defineBoxer({ capsule: { radius: 0.3, crouchHeight: 1 } });
  const match = startWorld([at(0, 0, 0)], {
    actors: { boxer },
    solids: [{ type: 'box', position: [0, 1.2, 2], size: [4, 1, 2] }],
  });
  match.want(0, 0, 1);
  match.run(30);
  expect(match.position()[2]).toBeCloseTo(0.7, 3);
  match.want(0, -1, 1);
  match.run(30);
  match.want(0, 1, 1);
  expect(match.actor()).toMatchObject({ crouching: true, grounded: true });
  match.want(0, 0, 1);
  match.run(60);
  expect([match.actor().crouching, match.position()[1]]).toEqual([false, 0]);
});

const pool: StageDefinition = {
  solids: [
    { type: 'floor', y: -5 },
    { type: 'slope', position: [0, -5, 10], size: [9, 6, 12] },
    { type: 'box', position: [0, -5, 36], size: [9, 6, 40] },
  ],
  water: [{ position: [0, -5, 0], size: [40, 5, 40] }],
};

test('a swimmer floats, sinks, rises, and wades out, with one change of package each way', () => {
  const match = startWorld([at(0, 3, 0)], { stage: pool });
  expect(turns(match, 400)).toEqual(['air', 'swim']);
  expect(match.position()[1]).toBeCloseTo(-1.2, 2);
  match.want(0, -1, 0);
  expect([turns(match, 200), match.position()[1]]).toEqual([['swim'], -5]);
  match.want(0, 1, 0);
  expect([turns(match, 300), match.position()[1]]).toEqual([['swim'], expect.closeTo(-1.2, 2)]);
  match.want(0, 0, 1);
  expect([turns(match, 500), match.position()[1]]).toEqual([['swim', 'ground'], 1]);
  match.want(0, 0, -1);
  expect(turns(match, 600)).toEqual(['ground', 'swim']);
});

function withPackages(...packages: Partial<MovementPackage>[]) {
  const movement = packages.map((changes, index) => ({
    name: 'abcd'[index],
    graph: [groundGraph, airGraph, swimGraph][index],
    move() {},
    ...changes,
  }));
  return startWorld([at(0, 0, 0)], { actors: { boxer: defineBoxer({ movement }) } });
}

test('of two eligible packages the later has control, and they never alternate', () => {
  const always = () => true;
  expect(turns(withPackages({}, { takesControl: always }, { takesControl: always }), 20)).toEqual(['c']);
  const restless = { takesControl: always, releasesControl: always };
  expect(turns(withPackages({}, restless, restless), 20)).toEqual(['c']);
});

test('a package holds control until it gives it up, or is outranked', () => {
  const match = withPackages(
    {},
    {
      takesControl: (_, { frame }) => frame === 2 || frame === 20,
      releasesControl: (actor) => actor.movementFrames >= 10,
    },
    { takesControl: (_, { frame }) => frame === 23 },
  );
  expect(Array.from({ length: 26 }, () => turns(match, 1)).join('')).toBe('aabbbbbbbbbbaaaaaaaabbbcaa');
});

test('graphs cross-fade over the fade, with no pop when a fade is interrupted', () => {
  const shoulderAngles = (wanted: (frame: number) => boolean) => {
    const match = withPackages({ fade: 10 }, { fade: 10, takesControl: (_, { frame }) => wanted(frame) });
    const local = createPose(skeleton);
    return Array.from({ length: 20 }, () => {
      match.run(1);
      match.world.kindOf(match.actor()).pose(match.actor(), local);
      return metres(quat.angleBetween(quat.identity(), readBone(local, skeleton.names.indexOf('shoulder')).rotation));
    });
  };
  const nlerpAngle = (share: number) => 2 * Math.atan2(share * Math.SQRT1_2, 1 - share + share * Math.SQRT1_2);
  const steady = shoulderAngles(() => true);
  expect(steady).toEqual(steady.map((_, frame) => expect.closeTo(nlerpAngle(Math.min(1, (frame + 1) / 10)), 2)));
  const flickering = shoulderAngles((frame) => frame % 6 < 3);
  for (let frame = 1; frame < 20; frame++)
    expect(Math.abs(flickering[frame] - flickering[frame - 1])).toBeLessThan(0.2);
});

test('parameters pass from graph to graph, and a shared graph plays on', () => {
  const match = startWorld([at(0, 1, 0)]);
  match.step((arena) => groundGraph.set(arena.actors[0].graph, 'block', true));
  expect(airGraph.get(match.actor().graph, 'block')).toBe(true);

  const graph = compileGraph(rig, { parameters: { movement: ['ground', 'air'], grounded: true }, root: 'idle' });
  const shared = startWorld([at(0, 1, 0)], {
    actors: { boxer: defineBoxer({ movement: [groundMovement({ graph }), airMovement({ graph })] }) },
  });
  const read = () => [
    graph.get(shared.actor().graph, 'movement'),
    graph.get(shared.actor().graph, 'grounded'),
    metres(graph.position(shared.actor().graph)),
  ];
  shared.run(5);
  expect(read()).toEqual(['air', false, 5]);
  shared.run(25);
  expect(read()).toEqual(['ground', true, 30]);
});

test('a package with a bad speed, a repeated name or an unfit graph is refused by name', () => {
  expect(() => groundMovement({ graph: groundGraph, speed: -1 })).toThrow(/"speed" of groundMovement/);
  expect(() => withPackages({}, { name: 'a' })).toThrow(/two movement packages are named "a"/);
  expect(() => withPackages({ graph: undefined })).toThrow(/"a" needs a graph/);
  const graph = compileGraph(rig, { parameters: { grounded: 0 }, root: 'idle' });
  expect(() => withPackages({ graph })).toThrow(/"grounded".*make it a boolean/);
});

test('a rooted guard can still go low and high', () => {
  const match = startWorld([at(0, 0, 0, { socket: 'guard' })], {
    sockets: { guard: (actor, scene) => scene.setParameter(actor, 'block', true) },
  });
  match.run(5);
  match.want(0, -1, 0);
  expect(match.actor()).toMatchObject({ rooted: true, blocking: true, crouching: true });
  match.want(0, 1, 0);
  expect(match.actor()).toMatchObject({ crouching: false, grounded: true });
});

test("walking along a ramp's side, it slips off the edge at most once, and goes on", () => {
  const match = startWorld([at(-1.5, 0, 0.3)], { solids: [{ type: 'slope', position: [0, 0, 2], size: [2, 2, 4] }] });
  match.want(Math.cos(0.6), 0, Math.sin(0.6));
  expect(turns(match, 60).filter((name) => name === 'air').length).toBeLessThan(2);
  expect(match.position()[2]).toBeGreaterThan(2);
});
