// Brings the clips of one file over to a body: as they are if the skeletons agree, and retargeted if not.
import { ZERO } from '../../core/base/math/scalar.ts';
import type { Animation, Clock } from '../file/animations.ts';
import { playFrames, sampleFrames } from '../file/frames.ts';
import { dot, rotate, Y } from '../file/geometry.ts';
import { listSome } from '../file/notes.ts';
import { isConstant } from '../file/sampler.ts';
import { readAnimations } from '../file/source-file.ts';
import { NotHumanoidError } from '../humanoid/find.ts';
import type { Character } from './character.ts';
import { compareSkeletons, copyCurves, copyWeights, findNamesakes, type Likeness, type Namesakes } from './copy.ts';
import { type Figure, isUpright, stoodUp } from './figure.ts';
import { isSymmetric } from './reference-pose.ts';
import { Retargeter } from './retargeter.ts';
import { lengthwise } from './t-pose.ts';

/** How one file's clips reach the body. */
export interface Transfer {
  /** The body's nodes that the file's channels move by name. */
  readonly nodes: readonly number[];
  /** The same clips on the body's tree. */
  convert(animations: readonly Animation[]): Animation[];
}

/**
 * Whether a file that has the body's bones at other angles was only saved in the middle of a clip. A humanoid that
 * rests in a symmetric pose was not, and its bones may be rolled.
 */
function isMerelyPosed(source: Character): boolean {
  try {
    return !isSymmetric(source.humanoid(), source.tree.matrices);
  } catch (error) {
    if (error instanceof NotHumanoidError) return true;
    throw error;
  }
}

/** The source, standing as its clips do. One that lies along another axis at rest may be upright in them. */
async function asAnimated(source: Character, clock: Clock): Promise<Figure> {
  const figure = await source.figure();
  if (isUpright(figure)) return figure;
  const { file, tree } = source;
  const restUp = rotate(figure.axes, Y);
  let votes = 0;
  for (const animation of await readAnimations(file, file.listed, tree.hierarchy, clock)) {
    playFrames(
      tree.hierarchy,
      sampleFrames({ ...animation, length: ZERO }, clock.rate),
      0,
      (_row, _local, matrices) => {
        const up = lengthwise(figure, matrices);
        votes += dot(up, Y) - dot(up, restUp);
      },
    );
  }
  return votes > 0 ? stoodUp(figure) : figure;
}

function noteUnused(
  source: Character,
  animations: readonly Animation[],
  isUsed: (node: number) => boolean,
  converted: readonly Animation[],
  namesakes: Namesakes,
): void {
  const nodes = animations.flatMap(({ curves }) =>
    [...curves].flatMap(([curve, sampler]) => (isConstant(sampler) ? [] : [Math.floor(curve / 3)])),
  );
  const unused = [...new Set(nodes)].filter((node) => !isUsed(node)).sort((a, b) => a - b);
  if (unused.length > 0)
    source.note(`skipped the motion of ${listSome(source.describe(unused))}, which the body has no bone for`);
  const meshes = animations.flatMap(({ weights }, i) =>
    [...weights.keys()].filter((node) => !converted[i].weights.has(namesakes.get(node) ?? -1)),
  );
  if (meshes.length > 0)
    source.note(
      `skipped the morph weights of ${listSome(source.describe(new Set(meshes)))}, as the body has no such mesh`,
    );
}

async function planRetargeting(
  source: Character,
  body: Character,
  namesakes: Namesakes,
  likeness: Likeness,
  clock: Clock,
): Promise<Retargeter> {
  const explain =
    (what: string) =>
    (error: unknown): never => {
      if (!(error instanceof NotHumanoidError)) throw error;
      const difference =
        likeness === 'unrelated' ? 'it has other bones than the body' : "it has the body's bones in another rest pose";
      throw new Error(`${difference}, and only humanoids can be retargeted. In ${what}, ${error.message}`);
    };
  const figure = stoodUp(await body.figure().catch(explain('the body')));
  return new Retargeter(await asAnimated(source, clock).catch(explain('this file')), figure, namesakes);
}

export async function planTransfer(source: Character, body: Character, clock: Clock): Promise<Transfer> {
  const namesakes = findNamesakes(source.tree, body.tree);
  const likeness = compareSkeletons(source.tree, body.tree, namesakes);
  const copies = source.map === undefined && (likeness === 'same' || (likeness === 'posed' && isMerelyPosed(source)));
  const retargeter = copies ? undefined : await planRetargeting(source, body, namesakes, likeness, clock);
  if (copies && likeness === 'posed')
    source.note("it has the body's bones at other angles, so its clips were copied with those angles");

  const read = retargeter && [...source.nodes(), ...retargeter.links.map(({ from }) => from)];
  const isUsed = (node: number): boolean =>
    read?.some((other) => other === node || source.tree.isAbove(node, other)) ?? namesakes.has(node);
  const channels = source.file.listed.flatMap((animation) => animation.channels);
  const named = new Set(channels.filter(({ part }) => copies || part === 3).map(({ node }) => node));
  return {
    nodes: [...namesakes].filter(([node]) => named.has(source.tree.hierarchy.nodes[node])).map(([, node]) => node),
    convert(animations) {
      const files = [source, body].map(({ file, tree }) => ({ json: file.json, tree }));
      const converted = animations.map((animation) => ({
        ...animation,
        curves:
          retargeter?.retarget(animation, clock.rate) ??
          copyCurves(animation, source.tree, namesakes, likeness === 'posed'),
        weights: copyWeights(animation, files, namesakes),
      }));
      noteUnused(source, animations, isUsed, converted, namesakes);
      return converted;
    },
  };
}
