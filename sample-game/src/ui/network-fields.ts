import { networkPresets, type PeerConditions } from 'tickback/net';
import { radios, type Slider, slider } from './fields.ts';

interface Scale {
  readonly label: string;
  /** The values at which the slider stops, beside those of the presets. */
  readonly stops: readonly number[];
  text(value: number): string;
}

const upTo = (max: number, step: number): number[] => Array.from({ length: max / step + 1 }, (_, i) => i * step);
const milliseconds = (ms: number): string => `${ms} ms`;
const percent = (chance: number): string => `${Number((chance * 100).toFixed(1))}%`;
const period = (ms: number): string => (ms === Infinity ? 'Never' : `${ms / 1000} s`);

function rate(kbps: number): string {
  if (kbps === Infinity) return 'No limit';
  return kbps < 1000 ? `${kbps} kbit/s` : `${kbps / 1000} Mbit/s`;
}

/** A match sends about 50 kbit/s each way, so the stops are closest there. */
const RATES = [16, 24, 32, 48, 64, 96, 128, 256, 1000, 5000, 10_000, 20_000, 50_000, Infinity];

const SCALES = {
  latency: { label: 'Latency, one way', stops: upTo(250, 5), text: milliseconds },
  jitter: { label: 'Jitter', stops: upTo(60, 1), text: milliseconds },
  loss: { label: 'Loss', stops: upTo(50, 1).map((share) => share / 100), text: percent },
  burstChance: { label: 'Bursts of loss', stops: [0, 0.001, 0.01, 0.02, 0.05, 0.1], text: percent },
  uplinkKbps: { label: 'Uplink', stops: RATES, text: rate },
  downlinkKbps: { label: 'Downlink', stops: RATES, text: rate },
  queueMs: { label: 'Queue length', stops: [20, 50, 100, 200, 500, 1000, 2000], text: milliseconds },
  holdEveryMs: { label: 'Wi-Fi hold every', stops: [500, 1000, 2000, 4000, 10_000, Infinity], text: period },
  holdMs: { label: 'Hold length', stops: [20, 50, 100, 150, 200, 300, 400, 500], text: milliseconds },
} satisfies Partial<Record<keyof PeerConditions, Scale>>;

type Condition = keyof typeof SCALES;
type Conditions = Required<PeerConditions>;

const PRESETS = new Map([
  ['LAN', networkPresets.lan],
  ['Broadband', networkPresets.broadband],
  ['Wi-Fi', networkPresets.wifi],
  ['Mobile', networkPresets.mobile],
  ['Congested', networkPresets.congested],
]);
const CUSTOM = 'Custom';

/** A slider whose value is that of the condition, and whose position is an index into its stops. */
function conditionSlider(name: Condition, onInput: (value: number) => void): Slider {
  const { label, stops: own, text } = SCALES[name];
  const stops = [...new Set([...own, ...[...PRESETS.values()].map((preset) => preset[name])])].sort((a, b) => a - b);
  const field = slider(label, { max: stops.length - 1, step: 1, value: 0 }, (index) => text(stops[index]));
  field.control.addEventListener('input', () => onInput(stops[field.control.valueAsNumber]));
  return { ...field, set: (value) => field.set(stops.indexOf(value)) };
}

export interface NetworkFields {
  readonly presets: HTMLElement;
  readonly sliders: readonly HTMLElement[];
}

/** A choice of presets, and a slider for each condition. `apply` is called at once, and after each change. */
export function networkFields(apply: (conditions: PeerConditions) => void): NetworkFields {
  let custom: Conditions = { ...networkPresets.lan, latency: 75, jitter: 10, loss: 0.05 };
  const presets = radios('Preset', [CUSTOM, ...PRESETS.keys()]);
  const chosen = (): Conditions => PRESETS.get(presets.value) ?? custom;
  const sliders = (Object.keys(SCALES) as Condition[]).map((name) => {
    const field = conditionSlider(name, (value) => {
      custom = { ...chosen(), [name]: value };
      presets.value = CUSTOM;
      apply(custom);
    });
    return { name, field };
  });
  const choose = (): void => {
    for (const { name, field } of sliders) field.set(chosen()[name]);
    apply(chosen());
  };
  presets.element.addEventListener('input', choose);
  choose();
  return { presets: presets.element, sliders: sliders.map(({ field }) => field.row) };
}
