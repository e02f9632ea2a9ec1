import type { App } from '../app.ts';
import type { Scope } from '../support/scope.ts';
import { onEscape } from '../ui/dialog.ts';

export async function animationLab(app: App, scope: Scope): Promise<void> {
  const onExit = (): void => app.go('');
  onEscape(scope, onExit);
  const { openAnimationLab } = await import('../animation-lab/index.ts');
  if (!scope.closed) scope.defer(openAnimationLab(app.root, { modelUrl: app.modelUrl, onExit }));
}
