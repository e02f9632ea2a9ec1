export function isNode(): boolean {
  return globalThis.process?.versions?.node !== undefined;
}

/** The specifier is not in sight, so that bundlers leave the import alone and a browser build needs no polyfill. */
export function nodeModule<Module>(specifier: string): Promise<Module> {
  return import(/* @vite-ignore */ /* webpackIgnore: true */ specifier);
}
