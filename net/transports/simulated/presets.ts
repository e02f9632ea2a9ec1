import { PERFECT, type PeerConditions } from './conditions.ts';

function preset(conditions: PeerConditions): Required<PeerConditions> {
  return Object.freeze({ ...PERFECT, ...conditions });
}

/**
 * Typical connections, for `createSimulatedNetwork`, `configure` or `configurePeer`. Each sets every condition. The
 * figures are round ones for testing, and not measurements.
 */
export const networkPresets: Readonly<
  Record<'lan' | 'broadband' | 'wifi' | 'mobile' | 'congested', Required<PeerConditions>>
> = /* @__PURE__ */ (() =>
  Object.freeze({
    lan: preset({ latency: 1 }),
    broadband: preset({ latency: 20, jitter: 2, loss: 0.001, uplinkKbps: 10_000, downlinkKbps: 50_000, queueMs: 100 }),
    wifi: preset({
      latency: 25,
      jitter: 8,
      loss: 0.01,
      uplinkKbps: 5000,
      downlinkKbps: 20_000,
      queueMs: 200,
      holdEveryMs: 4000,
      holdMs: 120,
    }),
    mobile: preset({
      latency: 60,
      jitter: 20,
      loss: 0.02,
      burstChance: 0.002,
      uplinkKbps: 1000,
      downlinkKbps: 5000,
      queueMs: 1000,
      holdEveryMs: 10_000,
      holdMs: 200,
    }),
    congested: preset({
      latency: 80,
      jitter: 25,
      loss: 0.05,
      burstChance: 0.005,
      uplinkKbps: 450,
      downlinkKbps: 1000,
      queueMs: 1000,
    }),
  }))();
