import type { Command } from 'commander';
import { createPose, deriveRig, fx, type Rig, readBone, sampleClip, toModelSpace } from 'tickback';
import type { ImportOptions } from 'tickback/gltf';
import { withImportOptions } from './bake.ts';
import { printable } from './bake-output.ts';

interface PoseOptions extends Pick<ImportOptions, 'rate' | 'scale' | 'snap'> {
  readonly clip: string;
  readonly json?: boolean;
}

interface Listed {
  readonly bone: number;
  readonly node: number;
}

/** The joints and animated nodes, in order of node index. A rig that was not imported lists every bone. */
function listBones({ origin, skeleton }: Rig): Listed[] {
  const all = skeleton.names.map((_, bone) => ({ bone, node: origin?.bones[bone].node ?? bone }));
  return all.filter(({ bone }) => origin?.bones[bone].role !== 'ancestor').sort((a, b) => a.node - b.node);
}

/** For each whole frame of the rig's first clip, the position of each listed bone in the file's units. */
function* trace(rig: Rig, listed: readonly Listed[]): Generator<number[][]> {
  const [local, model] = [createPose(rig.skeleton), createPose(rig.skeleton)];
  const scale = rig.origin?.scale ?? 1;
  for (let frame = 0; frame <= fx.toInt(rig.clips[0].length); frame++) {
    sampleClip(rig, 0, fx.from(frame), local);
    toModelSpace(rig.skeleton, local, model);
    yield listed.map(({ bone }) =>
      Object.values(readBone(model, bone).position).map((part) => fx.toNumber(part) / scale),
    );
  }
}

function* asJson(rig: Rig, listed: readonly Listed[]): Generator<string> {
  yield `{"nodes":${JSON.stringify(listed.map(({ node }) => node))},"frames":[`;
  let frame = 0;
  for (const positions of trace(rig, listed)) yield `${frame++ > 0 ? ',' : ''}${JSON.stringify(positions)}`;
  yield ']}\n';
}

function* asTable(rig: Rig, listed: readonly Listed[]): Generator<string> {
  yield 'frame\tnode\tname\tx\ty\tz\n';
  let frame = 0;
  for (const positions of trace(rig, listed)) {
    const rows = listed.map(({ bone, node }, i) => {
      const parts = positions[i].map((part) => Number(part.toPrecision(6)));
      return `${[frame, node, printable(rig.skeleton.names[bone]), ...parts].join('\t')}\n`;
    });
    yield rows.join('');
    frame++;
  }
}

async function pose(file: string, { clip, json, ...options }: PoseOptions): Promise<void> {
  const { loadRig } = await import('tickback/gltf');
  const loaded = await loadRig(file, { scale: 'fit', ...options, clips: [clip] });
  const rig = loaded.rootMotion ? deriveRig(loaded, { rootMotion: null }) : loaded;
  // Write a frame at a time, since a long clip would not fit in one string.
  for (const text of (json ? asJson : asTable)(rig, listBones(rig))) {
    if (!process.stdout.write(text)) await new Promise((resolve) => process.stdout.once('drain', resolve));
  }
}

export function addPoseCommand(program: Command): void {
  const command = program
    .command('pose')
    .description('Print where each joint and animated node is on each frame, as the fixed-point core computes it.')
    .argument('<file>', 'a .glb or .gltf file, or a baked rig')
    .option('--clip <name-or-index>', 'the clip to play', '#0');
  withImportOptions(command, 'fit').option('--json', 'print {"nodes":[...],"frames":[[[x,y,z]...]...]}').action(pose);
}
