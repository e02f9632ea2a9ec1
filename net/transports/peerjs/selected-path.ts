import type { LinkPath } from '../transport.ts';

/** Whether the pair of addresses that ICE has chosen goes through TURN at either end. Undefined if there is none. */
export async function pathOf(connection: RTCPeerConnection): Promise<LinkPath | undefined> {
  try {
    const entries = new Map<string, Record<string, string | undefined>>();
    (await connection.getStats()).forEach((entry, id) => {
      entries.set(id, entry);
    });
    const all = [...entries.values()];
    const selectedId = all.find(({ type }) => type === 'transport')?.selectedCandidatePairId;
    // Firefox marks the pair itself.
    const pair = all.find(({ id, selected }) => id === selectedId || selected);
    if (!pair) return undefined;
    const ends = [pair.localCandidateId, pair.remoteCandidateId].map((id) => entries.get(id ?? ''));
    return ends.some((end) => end?.candidateType === 'relay') ? 'turn' : 'direct';
  } catch {
    // It has closed.
    return undefined;
  }
}
