import { element } from '../dom/element.ts';
import { row } from './panel.ts';

const SAMPLES = 128;
/** In canvas pixels, two to a CSS pixel, so that lines are sharp on a dense screen. */
const WIDTH = 512;
const HEIGHT = 72;
const MARGIN = 3;

interface PlotStyle {
  readonly name: string;
  readonly unit: string;
  /** The top of the scale is a multiple of this. */
  readonly step: number;
  /** Whether zero is in the middle. */
  readonly signed?: boolean;
}

/** The recent history of one figure, with a line for each source. */
export class Plot {
  readonly element: HTMLElement;
  private readonly style: PlotStyle;
  private readonly caption = element('div', { marginTop: '4px' });
  private readonly canvas = element('canvas', { display: 'block', width: '100%', background: '#ffffff14' });
  private readonly history: ReadonlyMap<string, number>[] = [];

  constructor(style: PlotStyle) {
    this.style = style;
    Object.assign(this.canvas, { width: WIDTH, height: HEIGHT });
    this.element = element('div', {}, this.caption, this.canvas);
  }

  /** Adds a sample: the figure of each line, by its colour. */
  add(sample: ReadonlyMap<string, number>): void {
    const { name, unit, step, signed } = this.style;
    if (this.history.push(sample) > SAMPLES) this.history.shift();
    const sizes = this.history.flatMap((past) => [...past.values()].map(Math.abs));
    const top = Math.ceil(Math.max(step, ...sizes) / step) * step;
    const figures = [...sample.values()].map((figure) => figure.toFixed(signed ? 1 : 0).replace(/^-(?=[0.]+$)/, ''));
    this.caption.replaceChildren(row(`${name} (${signed ? '±' : '0–'}${top})`, `${figures.join(' ') || '–'} ${unit}`));
    const bottom = signed ? -top : 0;
    const y = (figure: number): number => MARGIN + ((top - figure) / (top - bottom)) * (HEIGHT - 2 * MARGIN);
    const context = this.canvas.getContext('2d');
    if (!context) return;
    context.clearRect(0, 0, WIDTH, HEIGHT);
    context.fillStyle = '#ffffff40';
    context.fillRect(0, y(0), WIDTH, 1);
    context.lineWidth = 3;
    context.lineJoin = 'round';
    for (const colour of sample.keys()) {
      context.strokeStyle = colour;
      context.beginPath();
      this.history.forEach((past, i) => {
        const figure = past.get(colour);
        if (figure !== undefined)
          context.lineTo(((SAMPLES - this.history.length + i + 1) * WIDTH) / SAMPLES, y(figure));
      });
      context.stroke();
    }
  }
}
