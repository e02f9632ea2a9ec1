import { show, suggest } from './errors.ts';

/** Warns of each option that `what` does not take. It does not throw, since programs that pass extra ones must run. */
export function warnOfUnknownOptions<Options extends object>(
  what: string,
  options: Options,
  known: readonly (keyof Options & string)[],
): void {
  for (const [name, value] of Object.entries(options ?? {})) {
    if (value !== undefined && !(known as readonly string[]).includes(name))
      // A bare JavaScript engine has no console.
      globalThis.console?.warn(`${what} ignores the unknown option ${show(name)}${suggest(name, known)}`);
  }
}
