import fc from 'fast-check';
import { Mesh, Raycaster, Vector3 } from 'three';
import { createSimulation, fx } from 'tickback';
import { expect, test } from 'vitest';
import game from '../../sample-game/game.ts';
import { BOT_SKILL } from '../../sample-game/src/rules/index.ts';
import { FightCamera } from '../../sample-game/src/scene/camera.ts';
import { courtShape } from '../../sample-game/src/scene/court.ts';

const between = (min: number, max: number) => fc.double({ min, max, noNaN: true });

test('the camera keeps both fighters in a frame of any shape', () => {
  const place = fc.tuple(between(-6, 6), between(0, 2.3), between(-6, 6)).map((at) => new Vector3(...at));
  fc.assert(
    fc.property(place, place, between(-0.3, 0.3), between(0.3, 5), between(1.8, 2.4), (a, b, lag, aspect, height) => {
      // The rules keep the camera about square to the line between the fighters.
      const yaw = Math.atan2(a.z - b.z, b.x - a.x) + lag;
      const frame = { x: 0, y: 0, width: 500 * aspect, height: 500 } as DOMRect;
      const camera = new FightCamera();
      camera.follow({ feet: [a, b], height, yaw, cutKey: 'first' }, frame, frame, 0);
      camera.updateMatrixWorld();
      for (const point of [a, b].flatMap((feet) => [feet.clone(), feet.clone().setY(feet.y + height)])) {
        const { x, y } = point.project(camera);
        expect(Math.max(Math.abs(x), Math.abs(y))).toBeLessThan(1);
      }
    }),
    { numRuns: 2000 },
  );
});

test('fighters stand on the floor that is drawn', () => {
  const court = new Mesh(courtShape());
  const sim = createSimulation({ game, players: 2, seed: 'slopes' });
  let onSlopes = 0;
  while (sim.frame < 4000) {
    sim.step([{ bot: BOT_SKILL.hard }, { bot: BOT_SKILL.easy }]);
    for (const { position } of sim.state.actors.filter(({ grounded }) => grounded && sim.frame % 10 === 0)) {
      const [x, y, z] = [position.x, position.y, position.z].map(fx.toNumber);
      const [hit] = new Raycaster(new Vector3(x, 5, z), new Vector3(0, -1, 0)).intersectObject(court);
      expect(Math.abs(hit.point.y - y)).toBeLessThan(0.02);
      if (y > 0.2) onSlopes++;
    }
  }
  expect(onSlopes).toBeGreaterThan(20);
});
