export type { NetworkConditions } from './conditions.ts';
export type { Traffic } from './link.ts';
export { createSimulatedNetwork, type SimulatedNetwork, type SimulatedNetworkOptions } from './network.ts';
