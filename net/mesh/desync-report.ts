import type { FieldDifference } from '../../core/base/state/difference.ts';
import { show } from '../../core/base/support/errors.ts';
import type { DesyncReport } from '../session/session-types.ts';

export function desyncReport(peer: string, frame: number, differences: readonly FieldDifference[]): DesyncReport {
  const [first] = differences;
  const detail = first ? `: ${first.path} is ${show(first.local)} here and ${show(first.remote)} there` : '';
  return { peer, frame, differences, message: `desync with peer ${show(peer)} at frame ${frame}${detail}` };
}
