import { defineGame, integerField } from 'tickback';
import { networkPresets } from 'tickback/net';
import { expect, test } from 'vitest';
import { shopGame } from '../support/tag-game.ts';
import { Table } from './support/table.ts';

const settings = { level: 'dojo', picks: [{ weapon: 1 }, { weapon: 2 }] };
const network = { latency: 30, loss: 0.1 };

test.each([
  [
    { ...settings, picks: [{ weapon: 1 }, { weapon: 5 }] },
    'has settings.picks[1].weapon 5, not 2',
    'has settings.picks[1].weapon 2, not 5',
  ],
  [{ ...settings, fog: true }, 'has settings.fog true, not undefined', 'has settings.fog undefined, not true'],
  [undefined, 'has settings undefined, not an object', 'has settings an object, not undefined'],
])('both sides name the field that differs: %#', (other, first, second) => {
  const table = new Table({ game: shopGame, settings, network, absent: ['b'] });
  table.sit('b', { settings: other });
  table.run(2000);
  expect(table.peers.map(({ session }) => session.refusal?.message)).toEqual([
    expect.stringContaining(first),
    expect.stringContaining(second),
  ]);
});

test('a joiner and a spectator with the same settings come in, and with others are told what differs', () => {
  const table = new Table({ players: ['a', 'b', null], game: shopGame, settings, network });
  table.run(1000);
  const wrong = { settings: { ...settings, level: 'moon' } };
  const refused = [table.sit('x', { ...wrong, join: {} }), table.watch('y', wrong)];
  const reordered = { settings: { picks: settings.picks, level: 'dojo' } };
  const admitted = [table.sit('c', { ...reordered, join: {} }), table.watch('d', reordered)];
  table.run(5000);
  for (const { session } of refused) expect(session.refusal.message).toContain('settings.level "dojo", not "moon"');
  for (const { session } of admitted) expect(session.status).toBe('playing');
  table.assertAgreement([...table.peers.slice(0, 2), ...admitted]);
});

test('peers whose fields have other ranges are refused', () => {
  const table = new Table({ game: shopGame, absent: ['b'] });
  const fields = { ...shopGame.input.fields, item: integerField(-3, 901) };
  table.sit('b', { game: defineGame({ ...shopGame, input: { ...shopGame.input, fields } }) });
  table.run(500);
  expect(table.peers[0].session.refusal.message).toContain('other inputs');
});

test('eight players with the largest settings start on mobile links', () => {
  const table = new Table({ players: 8, game: shopGame, settings: 'x'.repeat(8180), network: networkPresets.mobile });
  table.until(() => table.peers.every(({ session }) => session.confirmedFrame > 60), 8000);
  table.assertAgreement();
});
