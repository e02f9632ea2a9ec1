/** A new element. Strings become text, so a name from a file or another player is safe in it. */
export function make<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  properties: Partial<HTMLElementTagNameMap[Tag]>,
  ...children: (Node | string)[]
): HTMLElementTagNameMap[Tag] {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

export function box(className: string, ...children: (Node | string)[]): HTMLElement {
  return make('div', { className }, ...children);
}

export function button(label: string, onclick: () => void, className = ''): HTMLButtonElement {
  return make('button', { type: 'button', name: label, className, onclick }, label);
}

/** For text that is set on every frame: it leaves the page alone unless the text has changed. */
export function setText(element: Element, text: string): void {
  if (element.textContent !== text) element.textContent = text;
}

/** A control with its label. */
export interface Field<Control> {
  readonly row: HTMLElement;
  readonly control: Control;
}

export function choice(label: string, options: readonly string[], selectedIndex = 0): Field<HTMLSelectElement> {
  const control = make('select', { name: label }, ...options.map((option) => new Option(option)));
  control.selectedIndex = selectedIndex;
  return { control, row: make('label', {}, make('span', {}, label), control) };
}

export interface Slider extends Field<HTMLInputElement> {
  set(value: number): void;
}

interface Range {
  readonly min?: number;
  readonly max: number;
  readonly step: number;
  readonly value: number;
}

export function slider(label: string, { min = 0, max, step, value }: Range, unit = ''): Slider {
  const control = make('input', { type: 'range', name: label, min: `${min}`, max: `${max}`, step: `${step}` });
  const figure = make('span', { className: 'figure', ariaHidden: 'true' });
  const set = (to: number): void => {
    control.valueAsNumber = to;
    figure.textContent = `${control.value}${unit}`;
  };
  control.addEventListener('input', () => set(control.valueAsNumber));
  set(value);
  return { control, set, row: make('label', {}, make('span', {}, label), control, figure) };
}

export function group(legend: string, ...children: (Node | string)[]): HTMLFieldSetElement {
  return make('fieldset', {}, make('legend', {}, legend), ...children);
}

export function toggle(label: string, checked: boolean): Field<HTMLInputElement> {
  const control = make('input', { type: 'checkbox', name: label, checked });
  return { control, row: make('label', {}, control, label) };
}
