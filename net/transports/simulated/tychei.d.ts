// seedrandom's own types describe only its index, which would bundle seven generators for the one that we use.
declare module 'seedrandom/lib/tychei.js' {
  type Words = { a: number; b: number; c: number; d: number };
  export default function tychei(seed: string, options: { state: true | Words }): { int32(): number; state(): Words };
}
