// Every kind of IK modifier, on a figure that walks over a slope and a step.
import { defineGame } from 'tickback';
import { createEverySolverState, everySolver, placementOf, poseEverySolver, stepEverySolver } from './figure.ts';
import { options, poseOptions, stepOptions } from './options.ts';

const game = defineGame({
  id: 'frozen-solvers@1',
  input: { buttons: ['punch'], axes: ['x', 'z'] },
  rigs: [everySolver, options],
  init: () => ({ walker: createEverySolverState(), ik: options.createState() }),
  step({ walker, ik }, [input], { frame, random, emit }) {
    stepEverySolver(walker, input, random);
    emit('solved', stepOptions(ik, walker, frame, random));
  },
});

const observe = ({ walker, ik }: ReturnType<typeof game.init>) => ({
  poses: [poseEverySolver(walker), ...poseOptions(ik, walker)],
  values: everySolver
    .markers(walker.ik, placementOf(walker))
    .map(({ modifier, kind, position, reached }) => [modifier, kind, position, reached]),
});

export default () => ({ game, observe, recording: { players: 1, segments: [[0, 1200]] as const } });
