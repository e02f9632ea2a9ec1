// A scenario is plain data, so that fast-check can shrink one that fails. Each field shrinks toward the harmless.
import fc from 'fast-check';

/** One of these. It shrinks toward the first, and a value listed twice is twice as likely. */
const anyOf = (...values) => fc.nat(values.length - 1).map((index) => values[index]);
const percent = (most) => fc.nat(most).map((value) => value / 100);

const link = (most) =>
  fc
    .record({
      latency: fc.nat(most.latency),
      jitter: fc.nat(most.jitter),
      loss: percent(most.loss),
      duplication: percent(10),
      reordering: percent(10),
      burstChance: percent(1),
    })
    .map((conditions) => ({ ...conditions, jitter: Math.min(conditions.jitter, conditions.latency) }));

const anyWeather = link({ latency: 150, jitter: 30, loss: 25 });
/** A network that has healed is still far from perfect. */
const healedWeather = link({ latency: 80, jitter: 20, loss: 10 });

/** `null` stands for `Infinity`, so that a scenario survives JSON. */
const peer = fc.record({
  lateMs: anyOf(0, 0, 0, 0, 0, 20, 100, 700, 3000, 7000),
  hz: anyOf(60, 60, 60, 30, 50, 144),
  clockRate: fc.integer({ min: -5, max: 5 }).map((error) => 1 + error / 1000),
  inputDelay: anyOf(2, 2, 0, 1, 5, 'auto'),
  predictionWindow: anyOf(8, 8, 6, 12, 20),
  balanceDelays: fc.boolean(),
  dropAfterMs: anyOf(5000, 3000, 1500),
  connectTimeoutMs: anyOf(null, 5000, 2000, 500),
  checksumInterval: anyOf(15, 15, 4, 60),
  maxSpectators: anyOf(32, 32, 2, 1),
  commandEveryMs: anyOf(0, 0, 1500, 300),
});

const faultOf = (kind, fields = {}) => fc.record({ kind: fc.constant(kind), ...fields });
/** An index into the peers that are there at the time. */
const who = fc.nat(11);
/** The faults that change who plays with whom. */
const churn = fc.oneof(
  faultOf('heal'),
  faultOf('isolate', { who }),
  faultOf('split', { side: fc.nat(4095) }),
  faultOf('leave', { who, politely: fc.boolean() }),
  faultOf('reload', { who, newId: anyOf(false, true, true), peer }),
  faultOf('join', { via: who, peer }),
  faultOf('watch', { via: who, peer }),
);
const trouble = fc.oneof(
  faultOf('weather', { conditions: anyWeather }),
  faultOf('lag', { latency: anyOf(300, 600) }),
  faultOf('squeeze', {
    who,
    uplinkKbps: anyOf(1000, 450, 100),
    downlinkKbps: anyOf(1000, 450, 100),
    queueMs: anyOf(500, 50, 2000),
  }),
  faultOf('wifi', { who, holdEveryMs: anyOf(2000, 500), holdMs: anyOf(100, 300) }),
  faultOf('hold', { who, ms: anyOf(1000, 300, 4000) }),
  faultOf('cut', { who, whom: who }),
  faultOf('unlink', { who, whom: who }),
  faultOf('sleep', { who }),
  faultOf('slow', { who, stepMs: anyOf(8, 3, 25, 60) }),
  faultOf('delay', { who, frames: anyOf(0, 1, 2, 5, 12, 'auto') }),
  faultOf('window', { who, frames: anyOf(0, 4, 8, 20) }),
  faultOf('desync', { who }),
  faultOf('commands', { who, count: anyOf(1, 3, 12), bytes: anyOf(0, 100, 900) }),
  faultOf('garbage', { who, whom: who, bytes: fc.array(fc.nat(255), { maxLength: 40 }) }),
);
const faultsFrom = (fault) =>
  fc.array(fc.record({ fault, thenMs: anyOf(0, 30, 200, 700, 1700, 3200, 5300) }), { maxLength: 14, size: 'max' });

export const anyScenario = fc.record({
  seed: fc.nat(),
  players: anyOf(2, 2, 3, 3, 3, 4, 4, 5, 8).chain((count) =>
    fc.array(peer, { minLength: 2, maxLength: count, size: 'max' }),
  ),
  /** More slots: open ones, or second ones of the first player. */
  moreSlots: fc.array(anyOf('open', 'open', 'second'), { maxLength: 3 }),
  /** Whether the transport can list its peers. */
  discovery: fc.boolean(),
  stateBytes: anyOf(0, 0, 0, 0, 0, 0, 0, 30_000),
  /** With settings, the game has commands, an integer and an angle too. Without, it has none of them. */
  settings: fc.option(fc.record({ level: fc.string(), picks: fc.array(fc.nat()), pad: anyOf(0, 0, 0, 300, 3000) }), {
    freq: 3,
  }),
  weather: anyWeather,
  /** The time before the first fault. With none, it strikes the first packet. */
  calmMs: anyOf(0, 0, 30, 120, 1000, 3000),
  faults: fc.oneof(faultsFrom(fc.oneof(churn, trouble)), faultsFrom(fc.oneof(churn, trouble)), faultsFrom(churn)),
  healedWeather,
});
