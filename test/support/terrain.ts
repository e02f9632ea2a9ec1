import type { StageMesh } from 'tickback';

/** A wave from -1 to 1 with a period of 1, of arithmetic that every engine agrees on. */
function wave(t: number) {
  const x = 2 * (t - Math.floor(t)) - 1;
  return 4 * x * (1 - Math.abs(x));
}

/** Hills with slopes of up to about 30°. */
export const hillHeight = (x: number, z: number) => 0.8 * wave(x / 19) * wave(z / 23) + 0.1 * wave((x + z) / 5);

/** A square of about so many triangles, centred on the origin. */
export function terrain(triangles: number, side: number, height = hillHeight): StageMesh {
  const cells = Math.round(Math.sqrt(triangles / 2));
  const positions = new Float64Array((cells + 1) * (cells + 1) * 3);
  const indices = new Uint32Array(cells * cells * 6);
  for (let row = 0, vertex = 0; row <= cells; row++) {
    for (let column = 0; column <= cells; column++, vertex++) {
      const [x, z] = [(column / cells - 0.5) * side, (row / cells - 0.5) * side];
      positions.set([x, height(x, z), z], vertex * 3);
      const below = vertex + cells + 1;
      if (row < cells && column < cells)
        indices.set([vertex, below, vertex + 1, vertex + 1, below, below + 1], (row * cells + column) * 6);
    }
  }
  return { positions, indices };
}
