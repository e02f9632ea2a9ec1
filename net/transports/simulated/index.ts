export type { AccessConditions, NetworkConditions, PeerConditions } from './conditions.ts';
export type { Traffic } from './link.ts';
export { createSimulatedNetwork, type SimulatedNetwork, type SimulatedNetworkOptions } from './network.ts';
export { networkPresets } from './presets.ts';
