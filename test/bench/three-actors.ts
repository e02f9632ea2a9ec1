import { AnimationMixer } from 'three';
import { clone } from 'three/addons/utils/SkeletonUtils.js';
import { type Actor, type ActorKind, fx } from 'tickback';
import { ActorPoser } from '../../core/gameplay/actor/pose.ts';
import { benchModel, loadBonesWithThree, loadWithThree } from './model.ts';

/**
 * three.js's side of a step. Each actor gets a rig that plays the clips that the actor plays, with their weights, and
 * a step updates its mixer and its world matrices. `fileClip` gives the name that one of the kind's clips has in the file.
 */
export async function threeSteps(kind: ActorKind, fileClip: (name: string) => string, nodes: 'bones' | 'asLoaded') {
  const { scene, animations } = await (nodes === 'bones'
    ? loadBonesWithThree(kind.rig)
    : loadWithThree(benchModel().bytes));

  function rigOf(actor: Actor) {
    const root = clone(scene);
    const mixer = new AnimationMixer(root);
    const layers = new ActorPoser(kind.parts).layersOf(actor);
    for (const { clip, weight, time } of layers.items.slice(0, layers.count)) {
      const action = mixer.clipAction(animations.filter(({ name }) => name === fileClip(clip.name))[0]);
      action.setEffectiveWeight(weight / fx.ONE).play().time = time / fx.ONE / 60;
    }
    return { root, mixer };
  }

  return (actors: readonly Actor[]) => {
    const rigs = actors.map(rigOf);
    return () => {
      for (const { root, mixer } of rigs) {
        mixer.update(1 / 60);
        root.updateMatrixWorld();
      }
    };
  };
}
