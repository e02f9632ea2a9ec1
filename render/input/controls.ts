import { from } from '../../core/base/math/scalar.ts';
import { requireInteger } from '../../core/base/support/checks.ts';
import { Emitter } from '../../core/base/support/emitter.ts';
import { show } from '../../core/base/support/errors.ts';
import type { Game } from '../../core/simulation/game/game.ts';
import type { InputSchema } from '../../core/simulation/input/input.ts';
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
import { pollGamepads } from './gamepad.ts';
import { listenToKeys } from './keyboard.ts';
import { Latch } from './latch.ts';
import { type InputSource, type Levels, PRESSED } from './sources.ts';

/** How one player's devices are read. */
export interface ControlsOptions {
  /** Which of the browser's gamepad slots to read, from 0. Default: all of them. */
  readonly gamepad?: number;
  /** The share of a gamepad stick's or trigger's travel that is ignored, from 0 to under 1. Default 0.2. */
  readonly deadZone?: number;
  /** When both directions of an axis are held, they cancel (`neutral`, the default) or the `last` pressed wins. */
  readonly opposites?: 'neutral' | 'last';
}

/** One player's keyboard, gamepad and touch controls. */
export interface Controls<Input> {
  /** The input for one step. It uses up the taps that it reports, so leave calling it to the match. */
  readonly read: () => Input;
  /** While false, the input is neutral and every key is left to the page. */
  enabled: boolean;
  /** The sources of every control. */
  readonly bindings: Readonly<Record<ControlName<Input>, readonly InputSource[]>>;
  /** Replaces all the sources of these controls. */
  bind(bindings: Bindings<Input>): void;
  /** Replaces a control's sources on one device. A control that had `source` gets the old one in exchange. */
  rebind(control: ControlName<Input>, source: InputSource): void;
  /** Waits for a key, gamepad or touch control, which the game does not see. Escape or `signal` gives null. */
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

class PlayerControls<Input> implements Controls<Input> {
  bindings: BindingTable;
  private readonly schema: Required<InputSchema>;
  private readonly options: ControlsOptions;
  private readonly defaults: BindingTable;
  private readonly latches: ReadonlyMap<string, Latch>;
  private readonly held: Levels = new Map();
  private readonly emitter = new Emitter<{ rebind: undefined }>();
  private readonly lifetime = new AbortController();
  private pad: Levels = new Map();
  private capturing: AbortController | undefined;
  private switchedOn = true;
  private wasHidden = false;
  private presses = 0;

  constructor(schema: Required<InputSchema>, bindings: object, options: ControlsOptions) {
    this.schema = schema;
    this.options = options;
    this.defaults = this.bindings = withBindings(emptyTable(schema), bindings);
    this.latches = new Map(Object.keys(this.bindings).map((control) => [control, new Latch()]));
    listenToKeys(
      {
        isBound: (code) =>
          this.enabled &&
          Object.values(this.bindings)
            .flat()
            .some((source) => source === code),
        set: (source, level) => this.press(source, level),
        releaseAll: () => this.releaseAll(),
      },
      this.lifetime.signal,
    );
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
    for (const axis of this.schema.axes) input[axis] = from(this.readAxis(axis));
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
      () => new Map([...this.pollPad(), ...this.held]),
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

  private pollPad(): Levels {
    return pollGamepads(this.options.gamepad, this.options.deadZone ?? DEFAULT_DEAD_ZONE);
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
  const { gamepad = 0, deadZone = DEFAULT_DEAD_ZONE, opposites = 'neutral' } = options;
  requireInteger('the gamepad slot', gamepad, 0, 255);
  if (!(deadZone >= 0 && deadZone < 1))
    throw new RangeError(`deadZone must be from 0 to under 1, not ${show(deadZone)}`);
  if (opposites !== 'neutral' && opposites !== 'last')
    throw new TypeError(`opposites must be "neutral" or "last", not ${show(opposites)}`);
  if (typeof window === 'undefined') throw new Error('createControls needs a page; elsewhere, pass inputs directly');
  return new PlayerControls(game.input, bindings, options);
}
