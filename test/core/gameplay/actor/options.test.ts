import {
  airMovement,
  botSocket,
  defineMotions,
  defineStage,
  exampleCharacter,
  groundMovement,
  playerSocket,
  swimMovement,
} from 'tickback';
import { expect, test } from 'vitest';
import { groundGraph as graph } from '../../../support/actor-rig.ts';
import { defineBoxer } from '../../../support/actor-world.ts';

test.each<[string, string, (slip: object) => unknown]>([
  ['jumpspeed', 'jumpSpeed', (slip) => groundMovement({ graph, ...slip })],
  ['gravty', 'gravity', (slip) => airMovement({ graph, ...slip })],
  ['bouyancy', 'buoyancy', (slip) => swimMovement({ graph, ...slip })],
  ['pres', 'press', (slip) => playerSocket(slip)],
  ['rang', 'range', (slip) => botSocket({ actions: [], ...slip })],
  ['helth', 'health', (slip) => exampleCharacter(slip)],
  ['stamna', 'stamina', (slip) => exampleCharacter({ items: { tea: slip } })],
  ['buton', 'button', (slip) => defineMotions({ down: { motion: [2], ...slip } })],
  ['bones', 'bone', (slip) => defineBoxer({ wardrobe: { hat: { slot: 'head', ...slip } } })],
  ['hitboxs', 'hitboxes', (slip) => defineBoxer({ reach: slip })],
  ['yaww', 'yaw', (slip) => defineStage({ solids: [], water: [{ position: [0, 0, 0], size: [1, 1, 1], ...slip }] })],
])('the misspelt option %s is refused, with %s as the suggestion', (wrong, right, define) => {
  expect(() => define({ [wrong]: 1 })).toThrow(new RegExp(`no field "${wrong}".*"${right}"`));
});
