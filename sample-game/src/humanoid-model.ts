// A map for a character that has none of its own, made from the humanoid bones that the importer found in it.
import {
  boneIndex,
  createPose,
  fx,
  type Rig,
  readBone,
  type Transform,
  toModelSpace,
  transform,
  type Vec3,
  vec3,
} from 'tickback';
import type { HumanBone, Humanoid } from 'tickback/gltf';
import { MARTIAL_ARTIST } from './rules/models/martial-artist.ts';
import type { FighterModel, Limb, MoveClip } from './rules/models/model.ts';
import type { MoveName } from './rules/moves.ts';

type Side = 'left' | 'right';

/** The martial artist's, in metres: the height of the shoulder joints, and the lengths of an arm and a leg. */
const SHOULDER_HEIGHT = 1.4;
const ARM = 0.55;
const LEG = 0.82;
const ANKLE_HEIGHT = 0.1;
const PUNCHES: readonly string[] = ['jab', 'cross', 'crouchJab', 'uppercut'];
const KICKS: readonly string[] = ['kick', 'sweep'];

/** A rig at rest, with its humanoid bones. */
class Body {
  private readonly rig: Rig;
  private readonly bones: Humanoid['bones'];
  private readonly pose: Int32Array;

  constructor(rig: Rig, { bones }: Humanoid) {
    this.rig = rig;
    this.bones = bones;
    this.pose = createPose(rig.skeleton);
    toModelSpace(rig.skeleton, rig.skeleton.rest, this.pose);
  }

  /** The name of the first of these that it has. Every humanoid has hips, and two bones in each limb. */
  name(...choices: HumanBone[]): string {
    return choices.map((bone) => this.bones[bone]).find((name) => name !== undefined) as string;
  }

  place(name: string): Transform {
    return readBone(this.pose, boneIndex(this.rig.skeleton, name));
  }

  span(from: string, to: string): number {
    return fx.toNumber(vec3.distance(this.place(from).position, this.place(to).position));
  }

  /** From a bone up to the one with no parent. */
  lineage(name: string): string[] {
    const { names, parents } = this.rig.skeleton;
    const found: string[] = [];
    for (let bone = boneIndex(this.rig.skeleton, name); bone >= 0; bone = parents[bone]) found.push(names[bone]);
    return found;
  }

  /** The point that is `shift` away from the bone `from` at rest, in the space of `bone`. */
  offset(bone: string, from: string, shift: Vec3): [number, number, number] {
    return vec3.toNumbers(transform.applyInverse(this.place(bone), vec3.add(this.place(from).position, shift)));
  }

  arm(side: Side): Limb {
    const [root, middle] = [this.name(`${side}UpperArm`), this.name(`${side}LowerArm`)];
    const { names, parents } = this.rig.skeleton;
    const tip = this.name(`${side}MiddleProximal`, `${side}Hand`) ?? names[parents.indexOf(names.indexOf(middle))];
    if (tip === undefined) throw new Error(`it has no bone for its ${side} hand`);
    return { root, middle, tip };
  }

  /** With no foot, it ends at the knee. */
  leg(side: Side): Limb {
    const [root, middle] = [this.name(`${side}UpperLeg`), this.name(`${side}LowerLeg`)];
    return { root, middle, tip: this.name(`${side}Foot`) ?? middle };
  }

  length({ root, middle, tip }: Limb): number {
    return this.span(root, middle) + (tip === middle ? this.span(root, middle) : this.span(middle, tip));
  }

  /** Whether IK can bend it, which it can't where a foot hangs from a control. */
  isChain({ root, middle, tip }: Limb): boolean {
    return this.lineage(tip).indexOf(middle) > 0 && this.lineage(middle).includes(root);
  }
}

/** How to import a humanoid so that it faces +z and its shoulders are as high as the martial artist's. */
export function fitHumanoid(rig: Rig, humanoid: Humanoid): { scale: number; turn: number; map: { root?: string } } {
  const body = new Body(rig, humanoid);
  const leg = body.leg('left');
  const height = body.length(leg) * (1 + ANKLE_HEIGHT / LEG) + body.span(leg.root, body.name('leftUpperArm'));
  // The top bone travels, since its parent's space is the fighter's own.
  const [hips, ...above] = body.lineage(body.name('hips'));
  const top = above.at(-1) ?? hips;
  return {
    scale: ((rig.origin?.scale ?? 1) * SHOULDER_HEIGHT) / height,
    turn: -humanoid.facing,
    map: top === hips ? {} : { root: top },
  };
}

/** `rig` is imported as `fitHumanoid` says, and `clipFor` gives its name for each of the martial artist's clips. */
export function humanoidModel(rig: Rig, humanoid: Humanoid, clipFor: (name: string) => string): FighterModel {
  const body = new Body(rig, humanoid);
  const [root, hips] = [body.name('root', 'hips'), body.name('hips')];
  const chest = body.name('upperChest', 'chest', 'spine', 'hips');
  const head = body.name('head', 'neck') ?? chest;
  const [jab, cross] = [body.arm('left'), body.arm('right')];
  const legs = [body.leg('left'), body.leg('right')];
  const rootOnFloor = root !== hips && fx.toNumber(vec3.length(body.place(root).position)) < 0.01;

  const clips = Object.entries(MARTIAL_ARTIST.clips).map(([move, source]): [string, MoveClip] => {
    const { from, travel = [0, 0], ...timing }: MoveClip = typeof source === 'string' ? { from: source } : source;
    // Short limbs step in, to reach as far as the frame data expects.
    const short = PUNCHES.includes(move)
      ? ARM + 0.1 - body.length(jab)
      : KICKS.includes(move)
        ? LEG - body.length(legs[0])
        : 0;
    const step = travel[1] + Math.max(0, short);
    return [move, { ...timing, from: clipFor(from), ...(rootOnFloor && step > 0.03 && { travel: [0, step] }) }];
  });
  const fist = ({ middle, tip }: Limb, radius: number) => ({ bone: middle, endBone: tip, radius });
  const foot = (side: Side, radius: number) => ({
    bone: body.name(`${side}LowerLeg`),
    endBone: body.name(`${side}Toes`, `${side}Foot`, `${side}LowerLeg`),
    radius,
  });
  return {
    ...MARTIAL_ARTIST,
    name: 'Humanoid',
    clips: Object.fromEntries(clips) as Record<MoveName, MoveClip>,
    root,
    rootOnFloor,
    head,
    legs: legs.every((leg) => body.isChain(leg)) ? legs : [],
    arms: { jab, cross },
    grip: { bone: cross.tip, victimBone: chest },
    // Nothing is known of its hair or clothes, so the head bobs a little.
    jiggle: {
      root: head,
      tip: head,
      tipOffset: body.offset(head, head, vec3.from(0, 0.3, 0)),
      stiffness: 0.3,
      damping: 0.4,
      maxAngle: 0.1,
    },
    hurtboxes: {
      head: { bone: chest, offset: body.offset(chest, head, vec3.from(0, 0.1, 0)), radius: 0.2 },
      body: { bone: hips, endBone: chest, radius: 0.32 },
      leftLeg: { bone: legs[0].middle, endBone: legs[0].tip, radius: 0.13 },
      rightLeg: { bone: legs[1].middle, endBone: legs[1].tip, radius: 0.13 },
    },
    hitboxes: {
      jabFist: fist(jab, 0.15),
      crossFist: fist(cross, 0.16),
      uppercutFist: fist(cross, 0.2),
      kickFoot: foot('right', 0.2),
      airFoot: foot('left', 0.22),
    },
    // The rules have attacks with a weapon, though this model is offered none.
    wardrobe: { Unarmed: { slot: 'weapon', meshes: [], hitboxes: { weapon: fist(cross, 0.2) } } },
    outfits: [{ name: 'As it comes', items: [] }],
    weapons: [{ name: 'Fists', items: [], heavy: 'uppercut' }],
  };
}
