import { MathUtils } from 'three';
import { defineGame, fx } from 'tickback';
import {
  type Bindings,
  type Controls,
  createControls,
  createMouse,
  type InputSource,
  sourceDevice,
} from 'tickback/render';
import { frontDialog } from '../support/front-dialog.ts';
import type { Scope } from '../support/scope.ts';
import type { Coop, CoopPad } from './rules/index.ts';

/** Where a player looks, in radians. It turns at the display's rate, and each step is given the angles that it has then. */
export interface Look {
  yaw: number;
  pitch: number;
}

/** A player at this machine. */
export interface CoopSeat {
  readonly controls: Controls<CoopPad>;
  readonly look: Look;
  read(): Partial<CoopPad>;
  /** Turns the look by the stick or the arrow keys. Call it on each drawing. */
  update(seconds: number): void;
}

const BINDINGS = {
  'z+': ['KeyW', 'PadLeftStickUp', 'TouchStickUp'],
  'z-': ['KeyS', 'PadLeftStickDown', 'TouchStickDown'],
  'x-': ['KeyA', 'PadLeftStickLeft', 'TouchStickLeft'],
  'x+': ['KeyD', 'PadLeftStickRight', 'TouchStickRight'],
  fire: ['MouseLeft', 'KeyF', 'PadR2', 'Touch1'],
  kick: ['MouseRight', 'KeyQ', 'PadWest', 'Touch2'],
  grab: ['KeyE', 'PadNorth', 'Touch5'],
  jump: ['Space', 'PadSouth', 'Touch4'],
} as const;

const LOOK_BINDINGS = {
  'yaw+': ['ArrowLeft', 'PadRightStickLeft'],
  'yaw-': ['ArrowRight', 'PadRightStickRight'],
  'pitch+': ['ArrowUp', 'PadRightStickUp'],
  'pitch-': ['ArrowDown', 'PadRightStickDown'],
} as const;

/** The stick that turns the look is no input of the match, so its axes are those of a game that is never played. */
const LOOK_STICK = defineGame({ id: 'look', input: { axes: ['yaw', 'pitch'] }, init: () => ({}), step() {} });

/** Radians a second, at the stick's full travel. */
const TURN_RATE = { yaw: 3, pitch: 1.6 };
/** Radians for each pixel that a finger drags. */
const DRAG_RATE = 0.008;
const MAX_PITCH = 1.1;
/** Heroes start facing -z. */
const FIRST_LOOK: Look = { yaw: Math.PI, pitch: -0.1 };

function padOnly<Input>(bindings: Readonly<Record<string, readonly InputSource[]>>): Bindings<Input> {
  const rows = Object.entries(bindings);
  const kept = rows.map(([name, sources]) => [name, sources.filter((source) => sourceDevice(source) === 'gamepad')]);
  return Object.fromEntries(kept);
}

function turn(look: Look, yaw: number, pitch: number): void {
  look.yaw = MathUtils.euclideanModulo(look.yaw + yaw + Math.PI, 2 * Math.PI) - Math.PI;
  look.pitch = MathUtils.clamp(look.pitch + pitch, -MAX_PITCH, MAX_PITCH);
}

function followPointer(scope: Scope, area: HTMLElement): Look {
  const mouse = scope.own(createMouse(area, { lock: true, maxPitch: MAX_PITCH }));
  const drag = ({ pointerType, movementX, movementY }: PointerEvent): void => {
    if (pointerType === 'touch') turn(mouse, -movementX * DRAG_RATE, -movementY * DRAG_RATE);
  };
  area.addEventListener('pointermove', drag, { signal: scope.signal });
  return Object.assign(mouse, FIRST_LOOK);
}

/** With an `area`, the player also has the keyboard, and the mouse and the touch screen over it. */
export function takeCoopSeat(scope: Scope, { game }: Coop, gamepad: number | undefined, area?: HTMLElement): CoopSeat {
  const controls = scope.own(createControls(game, area ? BINDINGS : padOnly(BINDINGS), { gamepad, hysteresis: 0.06 }));
  const stick = scope.own(createControls(LOOK_STICK, area ? LOOK_BINDINGS : padOnly(LOOK_BINDINGS), { gamepad }));
  const look = area ? followPointer(scope, area) : { ...FIRST_LOOK };
  return {
    controls,
    look,
    read() {
      controls.enabled = !frontDialog();
      return { ...controls.read(), yaw: fx.from(look.yaw), pitch: fx.from(look.pitch) };
    },
    update(seconds) {
      stick.enabled = !frontDialog();
      const axes = stick.read();
      // The square makes small movements of the stick fine enough to aim with.
      const [yaw, pitch] = [axes.yaw, axes.pitch].map(fx.toNumber).map((level) => level * Math.abs(level) * seconds);
      turn(look, yaw * TURN_RATE.yaw, pitch * TURN_RATE.pitch);
    },
  };
}
