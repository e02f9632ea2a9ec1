import { type Fx, fx, quat, type Random, transform, vec3 } from 'tickback';

const EDGES: readonly Fx[] = [
  fx.ZERO,
  fx.EPSILON,
  fx.HALF,
  fx.ONE,
  fx.neg(fx.ONE),
  fx.from(2),
  fx.from(-3),
  fx.HALF_PI,
  fx.PI,
  fx.TAU,
  fx.MIN,
  fx.MAX,
];
const SIZES: readonly Fx[] = [0.01, 1, 4, 200, 30000].map(fx.from);

/** A number of any size, and now and then one at an edge. */
function anyNumber(random: Random): Fx {
  if (random.chance(fx.from(0.2))) return random.pick(EDGES);
  const size = random.pick(SIZES);
  return random.range(fx.neg(size), size);
}

/** Every function of `fx`, `vec3`, `quat` and `transform`, and of the generator, on numbers that it draws. */
export function calculate(random: Random) {
  const [a, b, c] = [0, 1, 2].map(() => anyNumber(random));
  const small = (): Fx => random.range(fx.from(-3), fx.from(3));
  const point = () => (random.int(0, 19) === 0 ? vec3.zero() : vec3.of(small(), small(), small()));
  const [u, v, large] = [point(), point(), vec3.of(a, b, c)];
  const t = random.range(fx.ZERO, fx.ONE);
  const p = quat.fromAxisAngle(vec3.normalize(u), small());
  const q = random.pick([quat.fromTo(u, v), quat.fromTo(u, vec3.neg(u)), quat.fromYaw(a), quat.identity(), p]);
  const size = random.range(fx.HALF, fx.from(2));
  const [m, n] = [transform.of(u, p, vec3.of(size, size, size)), transform.of(v, q)];
  return {
    unary: [
      fx.neg,
      fx.abs,
      fx.sign,
      fx.sqrt,
      fx.floor,
      fx.ceil,
      fx.trunc,
      fx.round,
      fx.toInt,
      fx.sin,
      fx.cos,
      fx.tan,
      fx.asin,
      fx.acos,
      fx.atan,
      fx.wrapAngle,
      fx.exp,
      fx.log,
    ].map((f) => f(a)),
    binary: [fx.add, fx.sub, fx.mul, fx.div, fx.mod, fx.min, fx.max, fx.atan2, fx.pow].map((f) => f(a, b)),
    ternary: [fx.clamp(a, fx.min(b, c), fx.max(b, c)), fx.lerp(a, b, t), fx.moveToward(a, b, fx.abs(c))],
    converted: [fx.from(fx.toNumber(a) / 3), fx.fromDegrees(random.int(-720, 720))],
    lengths: [vec3.length(large), vec3.distance(u, large), vec3.dot(u, large), quat.angleBetween(p, q)],
    vectors: [
      vec3.add(u, large),
      vec3.sub(u, v),
      vec3.scale(u, a),
      vec3.mul(u, v),
      vec3.cross(u, large),
      vec3.normalize(large),
      vec3.clampLength(large, size),
      vec3.lerp(u, v, t),
      quat.rotate(q, v),
      transform.apply(m, v),
      transform.applyInverse(m, v),
    ],
    rotations: [
      quat.mul(p, q),
      quat.inverse(q),
      quat.normalize({ x: a, y: b, z: c, w: t }),
      quat.nlerp(p, q, t),
      quat.slerp(p, q, t),
      quat.from(...quat.toNumbers(q)),
    ],
    transforms: [transform.compose(m, n), transform.relative(m, n), transform.inverse(m), transform.lerp(m, n, t)],
    same: vec3.equals(u, v),
    drawn: [
      random.int(-0x7fffffff, 0x7fffffff),
      random.int(0, 0x5fffffff),
      random.int(7, 7),
      ...random.shuffle([1, 2, 3, 4, 5]),
    ],
  };
}
