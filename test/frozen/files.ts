import { existsSync, readFileSync } from 'node:fs';
import type { Trace } from './trace.ts';

export const frozenFile = (name: string, file: string): URL => new URL(`${name}/${file}`, import.meta.url);

export const replayOf = (name: string): Uint8Array => readFileSync(frozenFile(name, 'replay.tbr'));

/** Empty for a scene whose rig is all in its code. */
export function bakedRigOf(name: string): Uint8Array {
  const file = frozenFile(name, 'baked.rig');
  return existsSync(file) ? readFileSync(file) : new Uint8Array();
}

export const expectedOf = (name: string): Trace => JSON.parse(readFileSync(frozenFile(name, 'expected.json'), 'utf8'));
