export function isNode(): boolean {
  return globalThis.process?.versions?.node !== undefined;
}

/** The specifier is computed, so that bundlers leave the import alone and a browser build needs no polyfill. */
export function nodeModule<Module>(name: string): Promise<Module> {
  return import(/* @vite-ignore */ /* webpackIgnore: true */ `node:${name}`);
}
