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

export interface Radios {
  readonly element: HTMLElement;
  /** The option that is checked. */
  value: string;
}

/** A row of options, with the first checked. Unlike a list, it leaves the letter keys to the fight while it has the focus. */
export function radios(label: string, options: readonly string[]): Radios {
  const inputs = options.map((value, index) =>
    make('input', { type: 'radio', name: label, value, checked: index === 0 }),
  );
  const rows = inputs.map((input) => make('label', {}, input, input.value));
  return {
    element: make('div', { className: 'switch', role: 'radiogroup', ariaLabel: label }, ...rows),
    get value() {
      return inputs.find(({ checked }) => checked)?.value ?? '';
    },
    set value(option) {
      for (const input of inputs) input.checked = input.value === option;
    },
  };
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

/** `unit` follows the figure, or is a function that writes all of it. */
export function slider(
  label: string,
  { min = 0, max, step, value }: Range,
  unit: string | ((value: number) => string) = '',
): Slider {
  const control = make('input', { type: 'range', name: label, min: `${min}`, max: `${max}`, step: `${step}` });
  const figure = make('span', { className: 'figure', ariaHidden: 'true' });
  const set = (to: number): void => {
    control.valueAsNumber = to;
    figure.textContent = typeof unit === 'string' ? `${control.value}${unit}` : unit(control.valueAsNumber);
    control.ariaValueText = figure.textContent;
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
