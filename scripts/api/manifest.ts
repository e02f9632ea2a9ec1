import { readFileSync } from 'node:fs';
import { join } from 'node:path';

/** What the checks read of a package.json. */
export interface Manifest {
  readonly version: string;
  readonly bin: { readonly tickback: string };
  /** The entry points, each by the name that users import. */
  readonly entries: readonly { readonly name: string; readonly types: string; readonly code: string }[];
}

export function readManifest(root: string): Manifest {
  const { version, bin, exports } = JSON.parse(readFileSync(join(root, 'package.json'), 'utf8')) as Manifest & {
    exports: Record<string, { types?: string; default: string }>;
  };
  const entries = Object.entries(exports).flatMap(([path, { types, default: code }]) =>
    types ? [{ name: `tickback${path.slice(1)}`, types, code }] : [],
  );
  return { version, bin, entries };
}
