import { mkdir, open, rename, rm, stat, writeFile } from 'node:fs/promises';
import { dirname, format, parse } from 'node:path';

const MAGIC = { rig: 'TBRG', stage: 'TBST' } as const;
type BakedKind = keyof typeof MAGIC;

/** Text from a file, with no control characters to upset a terminal. */
export function printable(text: string): string {
  return text.replace(/\p{Cc}/gu, '\ufffd');
}

/** Whether writing to `path` would lose nothing but an earlier bake. */
async function isReplaceable(path: string, kind: BakedKind): Promise<boolean> {
  const found = await stat(path).catch(() => undefined);
  if (!found?.isFile()) return !found;
  if (found.size === 0) return true;
  const file = await open(path);
  try {
    const { buffer } = await file.read(Buffer.alloc(4), 0, 4, 0);
    return buffer.toString('latin1') === MAGIC[kind];
  } finally {
    await file.close();
  }
}

async function checkOutput(input: string, output: string, kind: BakedKind): Promise<void> {
  const [from, to] = await Promise.all([input, output].map((path) => stat(path).catch(() => undefined)));
  if (from && to && from.dev === to.dev && from.ino === to.ino) {
    throw new Error(`${output} is the input; choose another output with --out`);
  }
  if (!(await isReplaceable(output, kind))) {
    throw new Error(`${output} exists and is not a baked ${kind}; remove it, or choose another output with --out`);
  }
}

/** Writes beside `path` and then renames, so that `path` is never half written. */
async function writeAtomically(path: string, bytes: Uint8Array): Promise<void> {
  const temporary = `${path}.${process.pid}.tmp`;
  try {
    await mkdir(dirname(path), { recursive: true });
    await writeFile(temporary, bytes, { flush: true });
    await rename(temporary, path);
  } catch (error) {
    await rm(temporary, { force: true }).catch(() => undefined);
    throw new Error(`can't write ${path} (${(error as NodeJS.ErrnoException).code}); choose another output with --out`);
  }
}

/** Writes a bake to `out`, or beside its input. Returns the path. */
export async function writeBake(
  input: string,
  out: string | undefined,
  kind: BakedKind,
  bytes: Uint8Array,
): Promise<string> {
  const output = out ?? format({ ...parse(input), base: undefined, ext: `.${kind}` });
  await checkOutput(input, output, kind);
  await writeAtomically(output, bytes);
  return output;
}

export function count(amount: number, noun: string): string {
  return `${amount} ${noun}${amount === 1 ? '' : 's'}`;
}
