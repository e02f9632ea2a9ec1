import { from } from '../../core/base/math/scalar.ts';
import { requireInteger, requireNumber } from '../../core/base/support/checks.ts';
import { Emitter } from '../../core/base/support/emitter.ts';
import { show } from '../../core/base/support/errors.ts';
import { warnOfUnknownOptions } from '../../core/base/support/options.ts';
import type { Game } from '../../core/simulation/game/game.ts';
import {
  type Bindings,
  type BindingTable,
  type ControlName,
  emptyTable,
  loadBindings,
  saveBindings,
  withBindings,
  withRebinding,
} from './bindings.ts';
import { captureSource } from './capture.ts';
import { GamepadReader } from './gamepad.ts';
import { type KeyListener, listenToKeys } from './keyboard.ts';
import { Latch } from './latch.ts';
import { listenToMouseButtons } from './mouse-buttons.ts';
import { DIRECTIONS, type InputSource, type Levels, PRESSED } from './sources.ts';

/** How one player's devices are read. */
export interface ControlsOptions {
  /** Which of the browser's gamepad slots to read, from 0. Default: all of them. */
  readonly gamepad?: number;
  /** The share of a gamepad stick's or trigger's travel that is ignored, from 0 to under 1. Default 0.2. */
  readonly deadZone?: number;
  /**
   * An axis keeps its value until it has moved by more than this share of its travel, so that a trembling stick does not
   * make the other players roll back on every frame. 0 and ±1 always get through. Try 0.06. Default 0.
   */
  readonly hysteresis?: number;
  /** When both directions of an axis are held, they cancel (`neutral`, the default) or the `last` pressed wins. */
  readonly opposites?: 'neutral' | 'last';
}

/** One player's keyboard, mouse, gamepad and touch controls. */
export interface Controls<Input> {
  /** The input for one step. Its integers and angles are neutral. It uses up the taps that it reports, so leave calling it to the match. */
  readonly read: () => Input;
  /** While false, the input is neutral and every key is left to the page. */
  enabled: boolean;
  /** The sources of every control. */
  readonly bindings: Readonly<Record<ControlName<Input>, readonly InputSource[]>>;
  /** Replaces all the sources of these controls. */
  bind(bindings: Bindings<Input>): void;
  /** Replaces a control's sources on one device. A control that had `source` gets the old one in exchange. */
  rebind(control: ControlName<Input>, source: InputSource): void;
  /** Waits for a key, or a mouse, gamepad or touch control, which the game does not see. Escape or `signal` gives null. */
  capture(signal?: AbortSignal): Promise<InputSource | null>;
  /** Goes back to the bindings that it was created with. */
  reset(): void;
  /** The bindings as text, to store. */
  save(): string;
  /** Takes what `save` returned; null does nothing. For other text it throws and changes nothing. */
  load(saved: string | null): void;
  /** Sets how far a source is pressed, from 0 to 1, for on-screen controls of your own. */
  press(source: InputSource, level: number): void;
  /** Hears of changed bindings. Returns the function that stops listening. */
  onRebind(listener: () => void): () => void;
  /** Stops listening to the page. */
  dispose(): void;
}

/** Worn sticks rest up to about 0.15 from the centre. */
const DEFAULT_DEAD_ZONE = 0.2;

type Schema = Game<unknown, unknown>['input'];

class PlayerControls<Input> implements Controls<Input> {
  bindings: BindingTable;
  private readonly schema: Schema;
  private readonly options: ControlsOptions;
  private readonly defaults: BindingTable;
  private readonly latches: ReadonlyMap<string, Latch>;
  private readonly gamepads: GamepadReader;
  /** What each axis last read as. */
  private readonly axes = new Map<string, number>();
  private readonly held: Levels = new Map();
  private readonly emitter = new Emitter<{ rebind: undefined }>();
  private readonly lifetime = new AbortController();
  private pad: Levels = new Map();
  private capturing: AbortController | undefined;
  private switchedOn = true;
  private wasHidden = false;
  private presses = 0;

  constructor(schema: Schema, bindings: object, options: ControlsOptions) {
    this.schema = schema;
    this.options = options;
    this.defaults = this.bindings = withBindings(emptyTable(schema), bindings);
    this.latches = new Map(Object.keys(this.bindings).map((control) => [control, new Latch()]));
    this.gamepads = new GamepadReader(options.gamepad, options.deadZone ?? DEFAULT_DEAD_ZONE);
    const listener: KeyListener = {
      isBound: (source) => this.enabled && this.isBound(source),
      set: (source, level) => this.press(source, level),
      releaseAll: () => this.releaseAll(),
    };
    listenToMouseButtons(listener, this.lifetime.signal);
    listenToKeys(listener, this.lifetime.signal);
  }

  get enabled(): boolean {
    return this.switchedOn;
  }

  set enabled(enabled: boolean) {
    if (enabled !== this.switchedOn) this.releaseAll();
    this.switchedOn = enabled;
  }

  readonly read = (): Input => {
    // Chromium can hide a tab that opens another without a blur or any other event.
    if (document.hidden && !this.wasHidden) this.releaseAll();
    this.wasHidden = document.hidden;
    this.pad = this.pollPad();
    this.updateLatches();
    const input: Record<string, boolean | number> = {};
    for (const button of this.schema.buttons) input[button] = this.latch(button).read() >= PRESSED;
    for (const axis of this.schema.axes) input[axis] = from(this.steady(axis, this.readAxis(axis)));
    for (const [name, { neutral }] of Object.entries(this.schema.fields ?? {})) input[name] = neutral;
    return input as Input;
  };

  press(source: InputSource, level: number): void {
    if (level > 0) this.held.set(source, Math.min(1, level));
    else this.held.delete(source);
    this.updateLatches();
  }

  bind(bindings: Bindings<Input>): void {
    this.setBindings(withBindings(this.bindings, bindings));
  }

  rebind(control: ControlName<Input>, source: InputSource): void {
    this.setBindings(withRebinding(this.bindings, control, source));
  }

  reset(): void {
    this.setBindings(this.defaults);
  }

  save(): string {
    return saveBindings(this.bindings);
  }

  load(saved: string | null): void {
    if (saved !== null) this.setBindings(loadBindings(this.defaults, saved));
  }

  async capture(signal?: AbortSignal): Promise<InputSource | null> {
    this.capturing?.abort();
    const capturing = new AbortController();
    this.capturing = capturing;
    this.releaseAll();
    const source = await captureSource(
      () => new Map([...this.gamepads.poll(), ...this.held]),
      [capturing.signal, this.lifetime.signal, signal],
    );
    if (this.capturing === capturing) this.capturing = undefined;
    return source;
  }

  onRebind(listener: () => void): () => void {
    return this.emitter.on('rebind', listener);
  }

  dispose(): void {
    this.enabled = false;
    this.lifetime.abort();
  }

  private setBindings(bindings: BindingTable): void {
    this.bindings = bindings;
    this.releaseAll();
    this.emitter.emit('rebind', undefined);
  }

  private latch(control: string): Latch {
    return this.latches.get(control) as Latch;
  }

  private isBound(source: string): boolean {
    return Object.values(this.bindings).some((sources) => sources.includes(source as InputSource));
  }

  /** A hat works as the direction pad too, unless it has a binding of its own. */
  private pollPad(): Levels {
    const levels = this.gamepads.poll();
    for (const direction of DIRECTIONS)
      if (levels.has(`PadHat${direction}`) && !this.isBound(`PadHat${direction}`)) levels.set(`Pad${direction}`, 1);
    return levels;
  }

  private steady(axis: string, value: number): number {
    const last = this.axes.get(axis) ?? 0;
    const hasMoved = Math.abs(value - last) > (this.options.hysteresis ?? 0);
    if (!hasMoved && value !== 0 && Math.abs(value) !== 1) return last;
    this.axes.set(axis, value);
    return value;
  }

  private updateLatches(): void {
    if (!this.enabled || this.capturing) return;
    for (const [control, latch] of this.latches) {
      let level = 0;
      for (const source of this.bindings[control])
        level = Math.max(level, this.held.get(source) ?? 0, this.pad.get(source) ?? 0);
      if (latch.set(level)) latch.order = ++this.presses;
    }
  }

  private readAxis(axis: string): number {
    const [minus, plus] = [this.latch(`${axis}-`), this.latch(`${axis}+`)];
    const [down, up] = [minus.read(), plus.read()];
    if (this.options.opposites !== 'last' || down < PRESSED || up < PRESSED) return up - down;
    return plus.order > minus.order ? up : -down;
  }

  private releaseAll(): void {
    this.held.clear();
    this.pad.clear();
    for (const latch of this.latches.values()) latch.clear();
  }
}

/** Listens to one player's devices, and reads them as the game's input. For two at one keyboard, create two. */
export function createControls<State, Input>(
  game: Game<State, Input>,
  bindings: Bindings<NoInfer<Input>>,
  options: ControlsOptions = {},
): Controls<Input> {
  if (!game?.input?.buttons) throw new TypeError(`createControls needs a game from defineGame, not ${show(game)}`);
  warnOfUnknownOptions('createControls', options, ['gamepad', 'deadZone', 'hysteresis', 'opposites']);
  const { gamepad = 0, deadZone = DEFAULT_DEAD_ZONE, hysteresis = 0, opposites = 'neutral' } = options;
  requireInteger('the gamepad slot', gamepad, 0, 255);
  if (!(deadZone >= 0 && deadZone < 1))
    throw new RangeError(`deadZone must be from 0 to under 1, not ${show(deadZone)}`);
  requireNumber('hysteresis', hysteresis, 0, 0.5);
  if (opposites !== 'neutral' && opposites !== 'last')
    throw new TypeError(`opposites must be "neutral" or "last", not ${show(opposites)}`);
  if (typeof window === 'undefined') throw new Error('createControls needs a page; elsewhere, pass inputs directly');
  return new PlayerControls(game.input, bindings, options);
}
