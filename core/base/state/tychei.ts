// Tyche-i, the generator of Neves and Araujo (2011), with the seeding and the bits of seedrandom's `tychei`.

/** The four words of the generator. */
export type RandomState = readonly [number, number, number, number];

/** The rounds that follow a seed's last character. */
const WARM_UP_ROUNDS = 20;

const rotateRight = (word: number, bits: number): number => (word >>> bits) | (word << (32 - bits));

/** The state after one draw. Its first word is what was drawn. */
export function nextState([a0, b0, c0, d0]: RandomState): RandomState {
  const b1 = rotateRight(b0, 7) ^ c0;
  const c1 = (c0 - d0) | 0;
  const d1 = rotateRight(d0, 8) ^ a0;
  const a1 = (a0 - b1) | 0;
  const b2 = rotateRight(b1, 12) ^ c1;
  const c2 = (c1 - d1) | 0;
  // The paper rotates `d1`. seedrandom takes the low half from `c2`, and replays depend on that.
  const d2 = (d1 << 16) ^ (c2 >>> 16) ^ a1;
  return [(a1 - b2) | 0, b2, c2, d2];
}

export function seedState(seed: string): RandomState {
  let state: RandomState = [0, 0, 0x9e3779b9 | 0, 0x517cc1b7];
  for (let i = 0; i < seed.length + WARM_UP_ROUNDS; i++) {
    const [a, b, c, d] = state;
    state = nextState([a, b ^ (i < seed.length ? seed.charCodeAt(i) : 0), c, d]);
  }
  return state;
}
