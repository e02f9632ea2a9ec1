import { existsSync } from 'node:fs';
import { resolve } from 'node:path';
import { createJiti } from 'jiti';
import * as tickback from 'tickback';
import { messageOf } from './message.ts';

/** The entry points as this command has them, so that a game and its replay run on one copy of the SDK. */
async function entryPoints(): Promise<Record<string, unknown>> {
  return {
    tickback,
    'tickback/net': await import('tickback/net'),
    'tickback/gltf': await import('tickback/gltf'),
    'tickback/testing': await import('tickback/testing'),
  };
}

/** The exports of a user's TypeScript or JavaScript module. `kind` names it in an error. */
export async function importUserModule(path: string, kind: string): Promise<Record<string, unknown>> {
  if (!existsSync(path)) throw new Error(`${path}: there is no such ${kind}`);
  const jiti = createJiti(import.meta.url, {
    fsCache: false,
    interopDefault: false,
    virtualModules: await entryPoints(),
  });
  try {
    return await jiti.import(resolve(path));
  } catch (error) {
    throw new Error(`${path} did not load: ${messageOf(error)}`);
  }
}
