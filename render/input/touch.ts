import { element } from '../dom/element.ts';
import type { ControlName } from './bindings.ts';
import type { Controls } from './controls.ts';
import { type InputSource, stickLevels } from './sources.ts';

/** How the on-screen controls look. */
export interface TouchOptions<Input> {
  /** A positioned element to cover. Default: the whole window. */
  readonly parent?: HTMLElement;
  /** The text on each control's button. Default: its name. */
  readonly labels?: { readonly [Name in ControlName<Input>]?: string };
  /** Shows them on devices without a touch screen too. */
  readonly always?: boolean;
}

type Press = (source: InputSource, level: number) => void;

// In CSS pixels. The stick and three columns of buttons fit side by side at a width of 320.
const STICK_SIZE = 116;
const KNOB_SIZE = 48;
const BUTTON_SIZE = 54;
/** A thumb never lands on the very centre. */
const STICK_DEAD_ZONE = 0.25;
const IDLE = 'rgba(20, 24, 32, 0.45)';
const ACTIVE = 'rgba(255, 255, 255, 0.5)';

function disc(size: number, ...children: (Node | string)[]): HTMLElement {
  const shape = { width: `${size}px`, height: `${size}px`, borderRadius: '50%', boxSizing: 'border-box', flex: 'none' };
  const look = { background: IDLE, border: `2px solid ${ACTIVE}`, display: 'grid', placeItems: 'center' };
  return element('div', { ...shape, ...look, pointerEvents: 'auto', touchAction: 'none' }, ...children);
}

/** Follows one finger from when it lands on `target`, wherever it then goes. Lifting it gives undefined. */
function followFinger(target: HTMLElement, moved: (event: PointerEvent | undefined) => void): void {
  let finger: number | undefined;
  target.addEventListener('pointerdown', (event) => {
    event.preventDefault();
    finger = event.pointerId;
    target.setPointerCapture(finger);
    moved(event);
  });
  target.addEventListener('pointermove', (event) => event.pointerId === finger && moved(event));
  for (const type of ['pointerup', 'pointercancel', 'lostpointercapture'] as const) {
    target.addEventListener(type, (event) => {
      if (event.pointerId !== finger) return;
      finger = undefined;
      moved(undefined);
    });
  }
}

function touchStick(press: Press): HTMLElement {
  const knob = disc(KNOB_SIZE);
  const base = disc(STICK_SIZE, knob);
  const reach = (STICK_SIZE - KNOB_SIZE) / 2;
  base.dataset.source = 'TouchStick';
  followFinger(base, (event) => {
    const { left, top, width, height } = base.getBoundingClientRect();
    const x = event ? (event.clientX - left - width / 2) / reach : 0;
    const y = event ? (event.clientY - top - height / 2) / reach : 0;
    const travel = reach / Math.max(1, Math.hypot(x, y));
    knob.style.translate = `${x * travel}px ${y * travel}px`;
    for (const [source, level] of stickLevels('TouchStick', x, y, STICK_DEAD_ZONE)) press(source, level);
  });
  return base;
}

function touchButton(source: InputSource, label: string, press: Press): HTMLElement {
  const button = disc(BUTTON_SIZE, label);
  button.dataset.source = source;
  followFinger(button, (event) => {
    button.style.background = event ? ACTIVE : IDLE;
    press(source, event ? 1 : 0);
  });
  return button;
}

/**
 * On a touch screen, shows a stick if a `TouchStick…` source is bound, and a button for each of `Touch1` to `Touch9`
 * that is. They follow the bindings. Returns the function that removes them.
 */
export function showTouchControls<Input>(controls: Controls<Input>, options: TouchOptions<Input> = {}): () => void {
  const { parent, labels, always } = options;
  if (!always && !matchMedia('(any-pointer: coarse)').matches) return () => {};
  const root = element('div', {
    position: parent ? 'absolute' : 'fixed',
    inset: 'auto 0 0 0',
    padding: '0 12px max(16px, env(safe-area-inset-bottom))',
    display: 'flex',
    alignItems: 'flex-end',
    color: 'white',
    font: '600 12px system-ui, sans-serif',
    textAlign: 'center',
    overflowWrap: 'anywhere',
    pointerEvents: 'none',
    userSelect: 'none',
    webkitUserSelect: 'none',
  });
  root.className = 'tickback-touch';
  // A long press would open a menu.
  root.addEventListener('contextmenu', (event) => event.preventDefault());

  const touched = new Set<InputSource>();
  const press: Press = (source, level) => {
    touched.add(source);
    controls.press(source, level);
  };
  const build = (): void => {
    const bound = Object.entries<readonly InputSource[]>(controls.bindings).flatMap(([control, sources]) =>
      sources.map((source) => ({ source, label: labels?.[control as ControlName<Input>] ?? control })),
    );
    const buttons = bound
      .filter(({ source }) => /^Touch\d/.test(source))
      .sort((a, b) => Number(a.source.at(-1)) - Number(b.source.at(-1)))
      .map(({ source, label }) => touchButton(source, label, press));
    const rows = { display: 'flex', flexFlow: 'row-reverse wrap-reverse', gap: '6px', marginLeft: 'auto' };
    root.replaceChildren(element('div', { ...rows, maxWidth: `${BUTTON_SIZE * 3 + 12}px` }, ...buttons));
    if (bound.some(({ source }) => source.startsWith('TouchStick'))) root.prepend(touchStick(press));
  };
  build();
  (parent ?? document.body).append(root);
  const stopListening = controls.onRebind(build);
  return () => {
    stopListening();
    root.remove();
    for (const source of touched) controls.press(source, 0);
  };
}
