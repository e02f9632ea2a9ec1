import { requireFlag, requireNumber } from '../../core/base/support/checks.ts';
import { show } from '../../core/base/support/errors.ts';
import { warnOfUnknownOptions } from '../../core/base/support/options.ts';

/** How the mouse's movement is read. */
export interface MouseOptions {
  /** A click on the element locks the pointer, and Escape frees it. Default false. */
  readonly lock?: boolean;
  /** Radians for each pixel of movement. Default 0.0025. */
  readonly sensitivity?: number;
  /** How far up or down `pitch` goes, in radians. Default 1.5. */
  readonly maxPitch?: number;
}

/** Where the mouse points. It changes as the mouse moves, so a view can follow it at the display's rate. */
export interface Mouse {
  /** From -1 at the element's left edge to 1 at its right, as three.js's `Raycaster` takes it. */
  readonly x: number;
  /** From -1 at the bottom to 1 at the top. */
  readonly y: number;
  /** Radians to the left, from -π to π. It follows the mouse while the pointer is locked, and may be set. */
  yaw: number;
  /** Radians upward. */
  pitch: number;
  /** Radians for each pixel of movement. */
  sensitivity: number;
  readonly isLocked: boolean;
  /** Stops listening, and frees the pointer. */
  dispose(): void;
}

const clamp = (value: number, limit: number): number => Math.max(-limit, Math.min(limit, value));

/** Follows the mouse over an element, such as the game's canvas. Its buttons are sources for `createControls`. */
export function createMouse(element: Element, options: MouseOptions = {}): Mouse {
  if (typeof element?.getBoundingClientRect !== 'function')
    throw new TypeError(`createMouse needs an element, such as the canvas, not ${show(element)}`);
  warnOfUnknownOptions('createMouse', options, ['lock', 'sensitivity', 'maxPitch']);
  const locks = requireFlag('lock', options.lock ?? false);
  const maxPitch = requireNumber('maxPitch', options.maxPitch ?? 1.5, 0, Math.PI / 2);
  const lifetime = new AbortController();
  const { signal } = lifetime;
  const mouse = {
    x: 0,
    y: 0,
    yaw: 0,
    pitch: 0,
    sensitivity: requireNumber('sensitivity', options.sensitivity ?? 0.0025, 0, 1),
    get isLocked(): boolean {
      // In a shadow tree, the document would name the tree's host.
      return (element.getRootNode() as Document).pointerLockElement === element;
    },
    dispose(): void {
      lifetime.abort();
      if (mouse.isLocked) document.exitPointerLock();
    },
  };
  const turn = ({ movementX, movementY }: MouseEvent): void => {
    const yaw = mouse.yaw - movementX * mouse.sensitivity;
    mouse.yaw = yaw - 2 * Math.PI * Math.round(yaw / (2 * Math.PI));
    mouse.pitch = clamp(mouse.pitch - movementY * mouse.sensitivity, maxPitch);
    mouse.x = mouse.y = 0;
  };
  const point = ({ clientX, clientY }: MouseEvent): void => {
    const { left, top, width, height } = element.getBoundingClientRect();
    if (width === 0 || height === 0) return;
    mouse.x = clamp(((clientX - left) / width) * 2 - 1, 1);
    mouse.y = clamp(1 - ((clientY - top) / height) * 2, 1);
  };
  const lock = (event: Event): void => {
    if (mouse.isLocked || !element.requestPointerLock) return;
    // The click that takes the pointer must not also fire a weapon.
    event.stopPropagation();
    // A browser refuses for a second after Escape. The next click tries again.
    Promise.resolve(element.requestPointerLock()).catch(() => {});
  };
  window.addEventListener('mousemove', (event) => (mouse.isLocked ? turn(event) : point(event)), { signal });
  if (locks) element.addEventListener('mousedown', lock, { signal });
  return mouse;
}
