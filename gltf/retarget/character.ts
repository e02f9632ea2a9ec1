import { show } from '../../core/base/support/errors.ts';
import { angleAbout, DEGREE, rotate, Y, Z } from '../file/geometry.ts';
import type { SourceFile } from '../file/source-file.ts';
import { entriesOf, HUMAN_BONES } from '../humanoid/bones.ts';
import { type FoundHumanoid, findHumanoid } from '../humanoid/find.ts';
import { NodeTree } from '../humanoid/tree.ts';
import type { Humanoid, HumanoidMap } from '../types.ts';
import { type Figure, measureFigure, stoodUp } from './figure.ts';
import { findReferencePose } from './reference-pose.ts';

/** A file with its tree of nodes. It is taken for a humanoid only once that is needed. */
export class Character {
  readonly file: SourceFile;
  readonly tree: NodeTree;
  readonly map: HumanoidMap | undefined;
  /** Hears what was skipped or approximated in this file. */
  readonly note: (text: string) => void;
  private found: FoundHumanoid | undefined;
  private measured: Figure | undefined;

  constructor(file: SourceFile, map: HumanoidMap | undefined, note: (text: string) => void) {
    this.file = file;
    this.tree = new NodeTree(file.json, file.animated);
    this.map = map;
    this.note = note;
  }

  humanoid(): FoundHumanoid {
    this.found ??= findHumanoid(this.file.json, this.tree, this.map);
    return this.found;
  }

  async figure(): Promise<Figure> {
    if (this.measured) return this.measured;
    const reference = await findReferencePose(this.file, this.humanoid());
    if (!reference)
      this.note(
        'it rests in a lopsided pose and has no usable bind pose, so its back, head and feet may be turned wrongly; export it in a T-pose or an A-pose',
      );
    this.measured = measureFigure(this.humanoid(), reference ?? this.tree.matrices);
    return this.measured;
  }

  /** The humanoid bones, if it was measured. */
  nodes(): number[] {
    return entriesOf(this.measured?.bones ?? {}).map(([, node]) => node);
  }

  report(): Humanoid | null {
    if (!this.measured) return null;
    const { foundBy, bones } = this.measured;
    const facing = angleAbout(Y, Z, rotate(stoodUp(this.measured).axes, Z)) / DEGREE;
    return {
      foundBy,
      bones: Object.fromEntries(entriesOf(bones).map(([bone, node]) => [bone, this.tree.names[node]])),
      missing: HUMAN_BONES.filter((bone) => bones[bone] === undefined),
      facing: Math.round(facing) === -180 ? 180 : Math.round(facing) + 0,
    };
  }

  describe(nodes: Iterable<number>): string[] {
    return [...nodes].map((node) => show(this.tree.names[node]));
  }
}
