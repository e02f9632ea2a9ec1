import {
  actorTracks,
  boneIndex,
  createPose,
  type DerivedClip,
  deriveRig,
  fx,
  getClip,
  quat,
  type Rig,
  readBone,
  sampleClip,
  type TrackDefinition,
  vec3,
} from 'tickback';
import type { FighterModel, MoveClip } from './models/model.ts';
import { MOVES, type Move, movesOf } from './moves.ts';
import type { RulesVersion } from './version.ts';

/** The share of a move in which it travels: an attack arrives as it strikes, and a dodge has a recovery. */
const ATTACK_TRAVEL = 0.35;
const DODGE_TRAVEL = 0.6;

function heldBones(rig: Rig, { from, frame, bones }: NonNullable<MoveClip['hold']>): TrackDefinition[] {
  const pose = createPose(rig.skeleton);
  sampleClip(rig, getClip(rig, from), fx.from(frame), pose);
  return bones.map((path) => {
    const { position, rotation } = readBone(pose, boneIndex(rig.skeleton, path));
    const key = { time: 0, position: vec3.toNumbers(position), rotation: quat.toNumbers(rotation) };
    return { type: 'transform', path, keys: [key] };
  });
}

function travelling(root: string, [x, z]: readonly [number, number], frames: number): TrackDefinition {
  return {
    type: 'transform',
    path: root,
    keys: [
      { time: 0, position: [0, 0, 0], ease: -1.5 },
      { time: frames, position: [x, 0, z] },
    ],
  };
}

function clipFor(rig: Rig, root: string, move: Move, { travel, hold, ...source }: MoveClip): DerivedClip {
  const { length, effect, ...switches } = move;
  const tracks: TrackDefinition[] = [...actorTracks(switches), ...(hold ? heldBones(rig, hold) : [])];
  if (length === 'loop') return { ...source, loop: true, tracks };
  if (travel) tracks.push(travelling(root, travel, length * (move.attack ? ATTACK_TRAVEL : DODGE_TRAVEL)));
  if (effect) tracks.push({ type: 'method', path: 'effects', keys: [{ method: effect[0], time: effect[1] }] });
  return { ...source, length, tracks };
}

/** The imported rig with one clip for each move, retimed to the frame data and carrying its switches. */
export function fightingRig(imported: Rig, model: FighterModel, version: RulesVersion): Rig {
  const clips = movesOf(version).map((name) => {
    const source = model.clips[name];
    return [name, clipFor(imported, model.root, MOVES[name], typeof source === 'string' ? { from: source } : source)];
  });
  return deriveRig(imported, { clips: Object.fromEntries(clips), rootMotion: { bone: model.root, turn: false } });
}
