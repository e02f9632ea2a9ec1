import { type Camera, Vector3 } from 'three';
import { make } from '../ui/fields.ts';

/** A point in the scene that can be moved by pointer or by keyboard. */
export interface Handle {
  /** Put it in the element that the canvas fills. */
  readonly element: HTMLElement;
  readonly position: Vector3;
  /** Puts the element over the point. */
  update(): void;
}

/** Each key's direction, as the camera sees it. */
const KEYS: Readonly<Record<string, readonly [number, number, number]>> = {
  ArrowLeft: [-1, 0, 0],
  ArrowRight: [1, 0, 0],
  ArrowUp: [0, 1, 0],
  ArrowDown: [0, -1, 0],
  PageUp: [0, 0, -1],
  PageDown: [0, 0, 1],
};
const METRES_A_PRESS = 0.03;
/** The share of the view that the handle stays within, so that it can always be picked up again. */
const EDGE = 0.94;

export function createHandle(camera: Camera): Handle {
  const position = new Vector3();
  const element = make('button', {
    type: 'button',
    className: 'handle',
    ariaLabel: 'IK target. The arrow keys, Page Up and Page Down move it.',
  });
  const onScreen = (point: Vector3): Vector3 => point.clamp(new Vector3(-EDGE, -EDGE, -1), new Vector3(EDGE, EDGE, 1));

  element.addEventListener('pointerdown', (event) => element.setPointerCapture(event.pointerId));
  element.addEventListener('pointermove', ({ pointerId, clientX, clientY }) => {
    const view = element.parentElement?.getBoundingClientRect();
    if (!view || !element.hasPointerCapture(pointerId)) return;
    const x = ((clientX - view.left) / view.width) * 2 - 1;
    const y = 1 - ((clientY - view.top) / view.height) * 2;
    onScreen(position.project(camera).setX(x).setY(y)).unproject(camera);
  });
  element.addEventListener('keydown', (event) => {
    if (!Object.hasOwn(KEYS, event.key)) return;
    event.preventDefault();
    position.addScaledVector(new Vector3(...KEYS[event.key]).applyQuaternion(camera.quaternion), METRES_A_PRESS);
  });

  return {
    element,
    position,
    update() {
      const { x, y } = onScreen(position.clone().project(camera));
      Object.assign(element.style, { left: `${(1 + x) * 50}%`, top: `${(1 - y) * 50}%` });
    },
  };
}
