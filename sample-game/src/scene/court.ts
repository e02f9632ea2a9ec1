import { type BufferGeometry, CanvasTexture, Color, PlaneGeometry, SRGBColorSpace, type Texture } from 'three';
import { mergeGeometries } from 'three/addons/utils/BufferGeometryUtils.js';
import { ARENA } from '../rules/index.ts';
import { type Blocks, bake, seeded, slab, taper } from './blocks.ts';
import { GOLD, LACQUER, lantern, STONE } from './buildings.ts';

/** Metres from the middle to the edge of the paving. */
export const COURT_EDGE = 8;
/** A fighter's feet stop at the wall. The railing is further out, so that one who falls there lies inside it. */
const RAILING = ARENA.wall + 0.85;
const TEXTURE_SIZE = 2048;

/** The same dish that the rules collide with. */
function groundHeight(x: number, z: number): number {
  const { flat, wall, rim } = ARENA;
  return (rim * (Math.min(wall, Math.max(flat, Math.abs(x), Math.abs(z))) - flat)) / (wall - flat);
}

/** Squares of a metre, each split along the diagonal that the dish's creases follow. */
export function courtShape(): BufferGeometry {
  const cells = 2 * COURT_EDGE;
  const shape = new PlaneGeometry(cells, cells, cells, cells).rotateX(-Math.PI / 2);
  const { position } = shape.attributes;
  const corners: number[] = [];
  for (let i = 0; i < position.count; i++) {
    const [x, z] = [position.getX(i), position.getZ(i)];
    position.setY(i, groundHeight(x, z));
    if (x === COURT_EDGE || z === COURT_EDGE) continue;
    const [a, b, c, d] = [i, i + cells + 1, i + cells + 2, i + 1];
    corners.push(...((x + 0.5) * (z + 0.5) > 0 ? [a, b, c, a, c, d] : [a, b, d, b, c, d]));
  }
  const faces = shape.setIndex(corners).toNonIndexed();
  faces.computeVertexNormals();
  return faces;
}

function drawFlagstones(pen: CanvasRenderingContext2D): void {
  const random = seeded(3);
  const [size, joint] = [2 / 3, 0.012];
  const count = Math.round(COURT_EDGE / size);
  pen.fillStyle = '#66616e';
  pen.fillRect(-COURT_EDGE, -COURT_EDGE, 2 * COURT_EDGE, 2 * COURT_EDGE);
  for (let row = -count; row < count; row++) {
    for (let column = -count; column < count; column++) {
      const out = Math.max(Math.abs(row + 0.5), Math.abs(column + 0.5)) * size;
      const lightness = (out < ARENA.flat ? 0.7 : out < ARENA.wall ? 0.6 : 0.44) + random(-0.035, 0.035);
      pen.fillStyle = new Color()
        .setHSL(out < ARENA.flat ? 0.12 : random(0.5, 0.6), out < ARENA.flat ? 0.2 : 0.07, lightness, SRGBColorSpace)
        .getStyle();
      pen.beginPath();
      pen.roundRect(column * size + joint, row * size + joint, size - 2 * joint, size - 2 * joint, 0.035);
      pen.fill();
    }
  }
  for (let speck = 0; speck < 5000; speck++) {
    pen.fillStyle = speck % 6 ? '#3a2a3a14' : '#ffb3c4';
    const spread = speck % 6 ? random(0.03, 0.16) : 0.04;
    pen.fillRect(random(-COURT_EDGE, COURT_EDGE), random(-COURT_EDGE, COURT_EDGE), spread, spread * random(0.5, 1));
  }
}

/** A clock face with a rewind sign, and a line at the foot and at the top of the slopes. */
function drawMarkings(pen: CanvasRenderingContext2D): void {
  pen.strokeStyle = pen.fillStyle = '#b5483ab8';
  pen.lineWidth = 0.1;
  for (const half of [ARENA.flat, ARENA.wall]) pen.strokeRect(-half, -half, 2 * half, 2 * half);
  pen.beginPath();
  pen.arc(0, 0, 1.65, 0, 2 * Math.PI);
  pen.stroke();
  pen.fill(new Path2D('M-.1 -.65v1.3l-.85 -.65zM.7 -.65v1.3l-.85 -.65z'));
  for (let hour = 0; hour < 12; hour++) {
    pen.fillRect(-0.04, 1.25, 0.08, 0.27);
    pen.rotate(Math.PI / 6);
  }
}

export function courtTexture(anisotropy: number): Texture {
  const canvas = Object.assign(document.createElement('canvas'), { width: TEXTURE_SIZE, height: TEXTURE_SIZE });
  const pen = canvas.getContext('2d', { willReadFrequently: true }) as CanvasRenderingContext2D;
  const scale = TEXTURE_SIZE / (2 * COURT_EDGE);
  pen.setTransform(scale, 0, 0, scale, TEXTURE_SIZE / 2, TEXTURE_SIZE / 2);
  drawFlagstones(pen);
  drawMarkings(pen);
  return Object.assign(new CanvasTexture(canvas), { colorSpace: SRGBColorSpace, anisotropy });
}

/** The railing of one side, with the lantern of one corner. Side 0 is at -z, and each next one a quarter turn on. */
export function railing(side: number): BufferGeometry {
  const posts = [-3, -2, -1, 0, 1, 2, 3].flatMap((index): Blocks => {
    const x = (index * RAILING) / 4;
    return [slab(LACQUER, [0.13, 0.56, 0.13], [x, 0, 0]), taper(GOLD, [0.1, 0.02, 0.12], [x, 0.56, 0], 4)];
  });
  const rails = [0.22, 0.42].map((y) => slab(LACQUER, [2 * RAILING, 0.06, 0.07], [0, y, 0]));
  const blocks = [slab(STONE, [2 * RAILING, 0.1, 0.26], [0, 0, 0]), ...posts, ...rails, ...lantern(RAILING)];
  return bake(
    mergeGeometries(blocks)
      .translate(0, ARENA.rim, -RAILING)
      .rotateY((side * Math.PI) / 2),
  );
}
