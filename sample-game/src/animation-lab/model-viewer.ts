import { createPose, createValues, type IkMarker } from 'tickback';
import { createDebugView } from 'tickback/render';
import { group, make, toggle } from '../ui/fields.ts';
import { showReport } from './import-report.ts';
import type { LoadedModel } from './load-model.ts';
import { meshToggles } from './meshes.ts';
import { createPlayback } from './playback.ts';
import { createReach } from './reach.ts';
import type { Stage } from './stage.ts';

/** One file on the stage, with its controls. */
export interface ModelViewer {
  /** Returns whether anything moved. */
  update(seconds: number): boolean;
  dispose(): void;
}

/** Shows a loaded model. Its controls go into `panel`, and its IK target into `view`. */
export function showModel(
  { rig, model, bounds, report }: LoadedModel,
  stage: Stage,
  view: HTMLElement,
  panel: HTMLElement,
): ModelViewer {
  const playback = createPlayback(rig, report.added.at(-1)?.clips);
  const reach = createReach(model, stage.camera);
  const skeleton = toggle('Skeleton', false);
  const controls = make(
    'div',
    {},
    ...showReport(report),
    playback.controls,
    reach.controls,
    group('Show', skeleton.row, ...meshToggles(model)),
  );
  const local = createPose(rig.skeleton);
  const values = createValues(rig);
  let markers: IkMarker[] = [];
  let drawn = '';
  controls.addEventListener('change', () => {
    drawn = '';
  });
  const debug = createDebugView(() => [{ model, markers }]);

  panel.append(controls);
  view.append(reach.handle);
  stage.scene.add(model.object, debug.object);
  stage.frame(bounds);
  return {
    update(seconds) {
      playback.update(seconds, local, values);
      markers = reach.update(local);
      model.setPose(local, values);
      debug.skeleton = skeleton.control.checked;
      debug.update();
      const before = drawn;
      drawn = `${local} ${values} ${JSON.stringify(markers)}`;
      return drawn !== before;
    },
    dispose() {
      controls.remove();
      reach.handle.remove();
      debug.dispose();
      model.dispose();
    },
  };
}
