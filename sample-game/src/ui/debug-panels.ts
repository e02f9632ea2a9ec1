import { type MeasuredMatch, showGraphPanel, showNetworkPanel } from 'tickback/render';
import type { FightMatch } from '../app.ts';
import type { Fight } from '../rules/index.ts';
import type { Scope } from '../support/scope.ts';
import { settings } from '../support/settings.ts';
import { box } from './fields.ts';

function isOnline(match: FightMatch): match is FightMatch & MeasuredMatch {
  return 'stats' in match;
}

/** Returns the function that makes the panels follow the settings. */
export function showDebugPanels({ graph }: Fight, scope: Scope, match: FightMatch, area: HTMLElement): () => void {
  const parent = scope.show(area, box('debug'));
  const showGraph = scope.toggle((shown) => {
    shown.defer(
      showGraphPanel(() => ({ graph, state: match.state.actors[0].graph }), {
        parent,
        title: "Player 1's animation graph",
      }),
    );
  });
  const showNetwork = scope.toggle((shown) => {
    if (isOnline(match)) shown.defer(showNetworkPanel(match, { parent }));
  });
  return () => {
    showGraph(settings.graph);
    showNetwork(settings.network);
  };
}
