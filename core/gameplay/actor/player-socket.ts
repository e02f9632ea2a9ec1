import { type Fx, ZERO } from '../../base/math/scalar.ts';
import type { Vec3 } from '../../base/math/types.ts';
import * as vec3 from '../../base/math/vec3.ts';
import { requireFields, requireInteger } from '../../base/support/checks.ts';
import { show, suggest } from '../../base/support/errors.ts';
import { defineMotions, type MotionDefinition } from '../../simulation/actions/motions.ts';
import type { ControlSocket, WorldScene } from '../world/scene/scene-types.ts';
import type { Actor } from './actor.ts';
import { angleToward, facing } from './facing.ts';

/** The names of an input's buttons. */
export type ButtonOf<Input> = { [Name in keyof Input]: Input[Name] extends boolean ? Name : never }[keyof Input] &
  string;

/** How a player's input drives an actor. */
export interface PlayerSocketOptions<Input, C = unknown> {
  /** Gives `desiredMove`, in world space. */
  move?(input: Input, actor: Actor<C>, scene: WorldScene<C, Input>): Vec3;
  /** Gives `desiredTurn`. */
  turn?(input: Input, actor: Actor<C>, scene: WorldScene<C, Input>): Fx;
  /** Whether it turns to the nearest enemy, if there is one, in place of `turn`. */
  readonly faceEnemy?: boolean;
  /** The action that each button enqueues when it goes down. */
  readonly press?: { readonly [Button in ButtonOf<Input>]?: string };
  /** The boolean graph parameter that follows each button. */
  readonly hold?: { readonly [Button in ButtonOf<Input>]?: string };
  /** Motions of `desiredMove` relative to facing, by the action that each enqueues in place of its button's own. */
  readonly motions?: Readonly<Record<string, MotionDefinition<ButtonOf<Input>>>>;
  /** Gives the stick's up and down as motions see it. Default: `desiredMove.y`. */
  motionUp?(input: Input): Fx;
  /** The frames for which its actions wait. Default 3. */
  readonly buffer?: number;
  /** Where the input comes from. Default: the actor's player. A bot can play with a player's controls through this. */
  input?(actor: Actor<C>, scene: WorldScene<C, Input>): Input;
}

const PLAYER_FIELDS = ['move', 'turn', 'faceEnemy', 'press', 'hold', 'motions', 'motionUp', 'buffer', 'input'];
/** The buttons that were down are stored as the bits of one integer. */
const MAX_BUTTONS = 32;
const NO_BUTTONS: readonly string[] = [];

function inputOfPlayer<Input>(actor: Actor, { inputs }: WorldScene<unknown, Input>): Input {
  if (inputs[actor.player] !== undefined) return inputs[actor.player];
  throw new RangeError(
    `actor ${actor.id} is driven by player ${actor.player}, but the step has ${inputs.length} inputs`,
  );
}

function isDown(input: unknown, button: string): boolean {
  const fields = input as Record<string, unknown>;
  const down = fields[button];
  if (typeof down === 'boolean') return down;
  throw new Error(`the input has no button ${show(button)}${suggest(button, Object.keys(fields))}`);
}

/** A control socket that follows a player's input. */
export function playerSocket<Input, C = unknown>(options: PlayerSocketOptions<Input, C>): ControlSocket<C, Input> {
  requireFields('playerSocket', options, PLAYER_FIELDS);
  const { move, turn, motionUp, faceEnemy = false, input: read = inputOfPlayer } = options;
  const buffer = requireInteger('the buffer of a socket', options.buffer ?? 3, 1, 0x7fffffff);
  const press = new Map(Object.entries<string | undefined>(options.press ?? {}));
  const hold = Object.entries<string | undefined>(options.hold ?? {});
  const held = hold.flatMap(([button, parameter]) => (parameter ? { button, parameter } : []));
  const motionButtons = new Map(Object.entries(options.motions ?? {}).map(([name, { button }]) => [name, button]));
  const motions = options.motions && defineMotions<string, string>(options.motions);
  const buttons = [...new Set([...press.keys(), ...motionButtons.values()])].filter((button) => button !== undefined);
  requireInteger('the number of buttons that a socket presses', buttons.length, 0, MAX_BUTTONS);

  function enqueuePresses(input: Input, actor: Actor, scene: WorldScene): void {
    actor.pastInput ??= [];
    const wasDown = actor.pastInput.pop() ?? 0;
    let down = 0;
    for (let i = 0; i < buttons.length; i++) if (isDown(input, buttons[i])) down |= 1 << i;
    const fresh = down & ~wasDown;
    const pressed = fresh === 0 ? NO_BUTTONS : buttons.filter((_, i) => (fresh & (1 << i)) !== 0);
    const { x, y, z } = actor.desiredMove;
    const motion =
      motions?.read(actor.pastInput, facing.set(actor.yaw).localZ(x, z), motionUp?.(input) ?? y, pressed) ?? null;
    actor.pastInput.push(down);
    if (motion !== null) scene.actions(actor).enqueue(motion, buffer);
    for (const button of pressed) {
      const action = motion !== null && motionButtons.get(motion) === button ? undefined : press.get(button);
      if (action !== undefined) scene.actions(actor).enqueue(action, buffer);
    }
  }

  function control(actor: Actor<C>, scene: WorldScene<C, Input>): void {
    const input = read(actor, scene);
    if (move) actor.desiredMove = vec3.copy(move(input, actor, scene));
    const enemy = faceEnemy ? scene.nearestEnemy(actor) : undefined;
    actor.desiredTurn = enemy ? angleToward(actor, enemy.position) : (turn?.(input, actor, scene) ?? ZERO);
    for (const { button, parameter } of held) scene.setParameter(actor, parameter, isDown(input, button));
    enqueuePresses(input, actor, scene);
  }
  function unplug(actor: Actor, scene: WorldScene): void {
    for (const { parameter } of held) scene.setParameter(actor, parameter, false);
  }
  return Object.assign(control, { unplug, settings: [faceEnemy, buffer, [...press], hold, motions?.hash] });
}
