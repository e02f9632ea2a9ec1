import type { DownloadProgress, NetworkMatch } from 'tickback/net';

function percentText(download: DownloadProgress | undefined): string {
  return download?.totalBytes ? ` ${Math.floor((100 * download.receivedBytes) / download.totalBytes)}%` : '';
}

/** What holds the match up, if anything does. `other` names those at the far end. */
export function statusText<State, Input>(match: NetworkMatch<State, Input>, other: string): string {
  const { status } = match;
  const { download, slow, peers } = match.stats();
  if (status === 'closed' || status === 'refused') return '';
  if (status === 'joining') return `Rejoining the match…${percentText(download)}`;
  if (download) return `Loading the match…${percentText(download)}`;
  if (status === 'connecting') return `Connecting to ${other}…`;
  if (status === 'interrupted') return `Connection interrupted. Waiting for ${other}…`;
  // A slow device is the cause of the waits, so it is named first.
  if (slow) return 'This device is too slow to keep up';
  if (peers.some((peer) => peer.slow)) return `${other}'s device is too slow to keep up`;
  return status === 'waiting' ? `Waiting for ${other}…` : '';
}
