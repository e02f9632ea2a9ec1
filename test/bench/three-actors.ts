import { Immer } from 'immer';
import { AnimationMixer, Group, type Object3D } from 'three';
import { type Actor, type ActorKind, fx } from 'tickback';
import { layersOf } from '../../core/actor/pose.ts';
import { benchModel, loadWithThree } from './model.ts';

/**
 * three.js's side of a rollback. Each actor gets a rig of bones alone, playing the clips that the actor plays, with
 * their weights. `fileClip` gives the name that one of the kind's clips has in the file.
 */
export async function threeRollbacks(kind: ActorKind, fileClip: (name: string) => string, steps: number) {
  const { scene, animations, parser } = await loadWithThree(benchModel().bytes);
  const nodes: Object3D[] = await parser.getDependencies('node');
  const bones = new Set(kind.rig.origin?.bones.map(({ node }) => nodes[node]));
  const original = new Group().add(...scene.children.filter((child) => bones.has(child)));
  for (const bone of bones) bone.remove(...bone.children.filter((child) => !bones.has(child)));
  const { produce } = new Immer({ autoFreeze: false });

  function rigOf(actor: Actor) {
    const root = original.clone();
    const mixer = new AnimationMixer(root);
    const layers = layersOf(kind.parts, actor);
    for (const { clip, weight, time } of layers.items.slice(0, layers.count)) {
      const action = mixer.clipAction(animations.filter(({ name }) => name === fileClip(clip.name))[0]);
      action.setEffectiveWeight(weight / fx.ONE).play().time = time / fx.ONE / 60;
    }
    return { root, mixer };
  }

  return (actors: readonly Actor[], state: object) => {
    const rigs = actors.map(rigOf);
    return () => {
      let present = { ...state, frame: 0 };
      for (let step = 0; step < steps; step++) {
        for (const { root, mixer } of rigs) {
          mixer.update(1 / 60);
          root.updateMatrixWorld();
        }
        // The least that a `produce` can do, which is in three.js's favour.
        present = produce(present, (draft) => void draft.frame++);
      }
    };
  };
}
