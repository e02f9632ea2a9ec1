import assert from 'node:assert/strict';
import fc from 'fast-check';
import { SeededRandom, seedState } from '../../../core/base/state/random.ts';
import { Cast, isPlayer } from './cast.ts';
import { heal, strike } from './faults.ts';
import { Monitor } from './monitor.ts';
import {
  assertCommandsLandOnce,
  assertOneHistory,
  assertSpectatorsSeeTheEnd,
  assertTrueRefusal,
  describePeers,
  isWhole,
} from './outcome.ts';
import { anyScenario } from './scenario.ts';

/** The time that everyone has to come together in, once the network has healed. */
const RULE_MS = 15_000;
/** How long they must then stay together. */
const CALM_MS = 2000;
const LOOK_EVERY_MS = 250;

/** Plays a scenario, and throws if anything is wrong. Returns the time that the peers took to come together. */
export function playScenario(scenario, log = undefined) {
  // Nonces decide who wins a race for a slot, so they are seeded too.
  const nonces = new SeededRandom(seedState(`nonces ${scenario.seed}`));
  globalThis.crypto.getRandomValues = (words) => words.fill(nonces.int(1, 0x7fffffff));
  const monitor = new Monitor();
  const cast = new Cast(scenario, (peer) => monitor.watch(peer));
  const { table } = cast;
  const { network } = table;
  let story = '';
  let givesCommands = true;
  const run = (ms) =>
    table.run(ms, (peer) => {
      monitor.afterUpdate(peer, network.now);
      if (givesCommands && peer.commandEveryMs > 0 && network.now - peer.commandedAt > peer.commandEveryMs) {
        peer.commandedAt = network.now;
        cast.command(peer);
      }
      peer.hasMetAll ||=
        peer.steps[0]?.disconnected === table.players.reduce((open, id, slot) => open | ((id === null) << slot), 0) &&
        peer.base.frame === 0;
      const now = log && describePeers(cast);
      if (now?.replace(/ at \d+/g, '') !== story?.replace(/ at \d+/g, '')) log?.(`${network.now | 0} ms: ${now}`);
      story = now;
    });

  run(scenario.calmMs);
  for (const { fault, thenMs } of scenario.faults) {
    log?.(`${network.now | 0} ms: ${JSON.stringify({ ...fault, peer: undefined })}`);
    strike(cast, fault);
    run(thenMs);
  }
  givesCommands = false;
  const healedAt = heal(cast, scenario);
  log?.(`${network.now | 0} ms: healing, which is done at ${healedAt | 0} ms`);
  run(healedAt - network.now);
  let apartAt = healedAt;
  while (network.now - apartAt < CALM_MS) {
    run(LOOK_EVERY_MS);
    if (isWhole(cast)) continue;
    apartAt = network.now;
    assert.ok(apartAt - healedAt < RULE_MS, `they did not come together: ${describePeers(cast)}`);
  }
  const { session } = cast.expected.find(isPlayer);
  const before = session.confirmedFrame;
  run(CALM_MS);
  assert.ok(session.confirmedFrame - before > 60, `the match is under half speed: ${describePeers(cast)}`);

  for (const peer of cast.everyone) {
    if (!cast.mayDesync) assert.deepEqual(peer.heard.desync, [], `${peer.id} reported a desync`);
    if (peer.session.refusal) assertTrueRefusal(peer, cast, monitor, healedAt);
  }
  assertCommandsLandOnce(cast);
  assertOneHistory(cast, monitor);
  assertSpectatorsSeeTheEnd(cast);
  return { togetherAfterMs: apartAt - healedAt };
}

/** Plays the scenario that a seed draws. If it fails, the result holds the smallest scenario that was found to fail too. */
export function soakMatch(seed, { shrink = true } = {}) {
  let outcome: ReturnType<typeof playScenario>;
  const property = fc.property(anyScenario, (scenario) => {
    outcome = playScenario(scenario);
  });
  const run = fc.check(property, { seed, numRuns: 1, unbiased: true, endOnFailure: !shrink });
  return run.failed ? { failure: { error: run.errorInstance, scenario: run.counterexample[0] } } : outcome;
}
