import { openAnimationLab } from '../../../sample-game/src/animation-lab/index.ts';

const close = openAnimationLab(document.body, { modelUrl: 'fighter.glb', onExit: () => close() });
