import { changeSetting, settings } from '../support/settings.ts';
import { button, setText } from './fields.ts';

/** A button that a click does not focus, since a focused button would take the jump key from the fight. */
export function toolButton(label: string, act: () => void): HTMLButtonElement {
  const tool = button(label, act);
  tool.addEventListener('mousedown', (event) => event.preventDefault());
  return tool;
}

/** Call `update` on each frame: the settings screen can change the sound too. */
export function muteButton(): { element: HTMLElement; update(): void } {
  const element = toolButton('Mute', () => changeSetting('sound', !settings.sound));
  return { element, update: () => setText(element, settings.sound ? 'Mute' : 'Unmute') };
}
