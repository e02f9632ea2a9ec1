import { show } from '../../core/base/support/errors.ts';
import { element } from '../dom/element.ts';
import { type PanelOptions, row, showPanel } from './panel.ts';
import { Plot } from './plot.ts';

/** What the network panel reads. Sessions and spectators have it. */
export interface MeasuredMatch {
  stats(): {
    readonly peers: readonly {
      readonly peer: string;
      readonly roundTripMs: number;
      readonly jitterMs: number;
      readonly loss: number;
      readonly frameAdvantage: number;
      readonly slow?: boolean;
      readonly path?: string;
      readonly relayed?: boolean;
    }[];
    readonly rollbacks: number;
    readonly waits: number;
    readonly slow?: boolean;
    readonly download?: { readonly receivedBytes: number; readonly totalBytes: number } | undefined;
  };
  on(name: 'rollback', listener: (rollback: { readonly depth: number }) => void): () => void;
}

/** At this interval the plots span about 13 seconds. */
const SAMPLE_MS = 100;
/** One for each of the seven other players that a match can have. */
const PEER_COLOURS = ['#5cc8ff', '#7be495', '#ffd166', '#c9a7ff', '#ff9ecb', '#4de1d2', '#d8dee9'];
const ROLLBACK_COLOUR = '#ff8a5c';
const WARNING = { color: '#ff8f85' };

const PATHS: Readonly<Record<string, string>> = {
  direct: 'direct',
  turn: 'through TURN',
  relay: "through the server's relay",
};

function pathRows(path: string | undefined, relayed: boolean | undefined, color: string): HTMLElement[] {
  const way = relayed ? 'through another player' : path && (PATHS[path] ?? path);
  return way ? [row('Link', way, { color })] : [];
}

function downloadRow(receivedBytes: number, totalBytes: number): HTMLElement {
  const kilobytes = (bytes: number): string => (bytes / 1000).toFixed(1);
  // The size is unknown until the first part has arrived.
  if (totalBytes === 0) return row('Download', 'starting');
  const percent = Math.floor((100 * receivedBytes) / totalBytes);
  const background = `linear-gradient(to right, #5cc8ff55 ${percent}%, #ffffff14 0)`;
  return row(`Download ${percent}%`, `${kilobytes(receivedBytes)} of ${kilobytes(totalBytes)} kB`, { background });
}

/**
 * Plots ping, rollback depth and frame advantage over time, and shows each link's path, slow devices and a download's
 * progress. Returns the function that removes the panel.
 */
export function showNetworkPanel(session: MeasuredMatch, options: PanelOptions = {}): () => void {
  if (typeof session?.stats !== 'function')
    throw new TypeError(`showNetworkPanel needs a session or a spectator, which has statistics, not ${show(session)}`);
  const ping = new Plot({ name: 'Ping', unit: 'ms', step: 50 });
  const depth = new Plot({ name: 'Rollback depth', unit: 'frames', step: 4 });
  const advantage = new Plot({ name: 'Frame advantage', unit: 'frames', step: 2, signed: true });
  const legend = element('div', { marginTop: '4px' });
  let deepest = 0;
  const stopListening = session.on('rollback', (rollback) => {
    deepest = Math.max(deepest, rollback.depth);
  });
  const redraw = (): void => {
    const stats = session.stats();
    const peers = stats.peers.slice(0, PEER_COLOURS.length);
    ping.add(new Map(peers.map((peer, i) => [PEER_COLOURS[i], peer.roundTripMs])));
    advantage.add(new Map(peers.map((peer, i) => [PEER_COLOURS[i], peer.frameAdvantage])));
    depth.add(new Map([[ROLLBACK_COLOUR, deepest]]));
    deepest = 0;
    const slow = peers.filter((peer) => peer.slow).map(({ peer }) => peer);
    if (stats.slow) slow.unshift('This device');
    const { download } = stats;
    legend.replaceChildren(
      ...peers.flatMap(({ peer, jitterMs, loss, path, relayed }, i) => [
        row(peer, `±${jitterMs.toFixed(0)} ms, ${(loss * 100).toFixed(0)}% lost`, { color: PEER_COLOURS[i] }),
        ...pathRows(path, relayed, PEER_COLOURS[i]),
      ]),
      row(`${stats.rollbacks} rollbacks`, `${stats.waits} waits`),
      ...slow.map((name) => row(name, 'too slow', WARNING)),
      ...(download ? [downloadRow(download.receivedBytes, download.totalBytes)] : []),
    );
  };
  const content = element('div', {}, ping.element, depth.element, advantage.element, legend);
  const remove = showPanel({ title: 'Network', ...options }, 'right', SAMPLE_MS, content, redraw);
  return () => {
    stopListening();
    remove();
  };
}
