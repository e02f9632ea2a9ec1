import type { Figures } from './measure.ts';

const TARGETS: Record<string, { least: number } | { most: number }> = {
  'pose.speedup': { least: 6 },
  'pose.bytesAllocated': { most: 0 },
  'ik.speedup': { least: 3 },
  'ik.twoBoneErrorMm': { most: 1 },
  'rollback.speedup': { least: 4 },
  'crowd.speedup': { least: 6 },
  'crowd.growth': { most: 1.3 },
  'stage.meshVsFloor': { most: 2 },
  'stage.tenTimesWider': { most: 1.5 },
  'stage.tenTimesDenser': { most: 1.5 },
  'session.overhead': { most: 1 },
  'render.correctionRatio': { most: 0.35 },
  'server.one.clients': { least: 15_000 },
  'server.one.megabytes': { most: 250 },
  'server.one.relayPairs': { least: 150 },
  'server.two.megabytes': { most: 250 },
  'server.two.relayPairs': { least: 300 },
};

function verdict(name: string, value: number): string {
  const target = TARGETS[name];
  if (!target) return '';
  const [text, met] =
    'least' in target ? [`>= ${target.least}`, value >= target.least] : [`<= ${target.most}`, value <= target.most];
  return `${text.padEnd(8)} ${met ? 'met' : 'MISSED'}`;
}

export function printTable(figures: Figures): void {
  const rows = Object.entries(figures).map(([name, { value, unit }]) => [
    name,
    String(Number.isInteger(value) ? value : Number(value.toPrecision(3))),
    unit,
    verdict(name, value),
  ]);
  rows.unshift(['name', 'value', 'unit', 'target']);
  const width = (column: number) => Math.max(...rows.map((row) => row[column].length));
  for (const [name, value, unit, target] of rows) {
    console.log(`${name.padEnd(width(0))}  ${value.padStart(width(1))}  ${unit.padEnd(width(2))}  ${target}`.trimEnd());
  }
}
