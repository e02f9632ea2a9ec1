import { Color, IcosahedronGeometry, InstancedMesh, MeshBasicMaterial, Object3D, Vector3 } from 'three';

/** A handful of particles that fly out from one point. Lengths are in metres and times in seconds. */
export interface Burst {
  readonly count: number;
  readonly colours: readonly number[];
  readonly size: number;
  readonly speed: number;
  readonly life: number;
  /** How many times longer than wide they are, along their flight. */
  readonly stretch?: number;
  readonly gravity?: number;
  /** They spread along the ground. */
  readonly flat?: boolean;
}

interface Particle {
  readonly burst: Burst;
  readonly position: Vector3;
  readonly velocity: Vector3;
  readonly colour: Color;
  readonly life: number;
  age: number;
}

const CAPACITY = 320;
/** The rate at which the air slows them. */
const DRAG = 5;
const SHAPE = new IcosahedronGeometry(1, 0);
const MATERIAL = new MeshBasicMaterial({ toneMapped: false, transparent: true, opacity: 0.85, depthWrite: false });
const pose = new Object3D();
const ahead = new Vector3();

/** Sparks, dust and flames, all in one draw call. */
export class Particles extends InstancedMesh {
  #live: Particle[] = [];

  constructor() {
    super(SHAPE, MATERIAL, CAPACITY);
    this.frustumCulled = false;
    this.setColorAt(0, new Color());
  }

  /** Returns the function that takes them away again. */
  emit(burst: Burst, at: Vector3): () => void {
    const born = Array.from({ length: burst.count }, (_, index): Particle => {
      const velocity = new Vector3().randomDirection();
      if (burst.flat) velocity.y = Math.abs(velocity.y) * 0.25;
      velocity.setLength(burst.speed * (0.4 + 0.6 * Math.random()));
      const colour = new Color(burst.colours[index % burst.colours.length]);
      return { burst, position: at.clone(), velocity, colour, life: burst.life * (0.6 + 0.4 * Math.random()), age: 0 };
    });
    this.#live = [...this.#live, ...born].slice(-CAPACITY);
    return () => {
      for (const particle of born) particle.age = Infinity;
    };
  }

  update(seconds: number): void {
    this.#live = this.#live.filter(({ age, life }) => age < life);
    for (const [index, particle] of this.#live.entries()) {
      const { burst, position, velocity } = particle;
      velocity.multiplyScalar(Math.exp(-DRAG * seconds)).y -= (burst.gravity ?? 0) * seconds;
      pose.position.copy(position.addScaledVector(velocity, seconds));
      pose.lookAt(ahead.addVectors(position, velocity));
      pose.scale.set(1, 1, burst.stretch ?? 1).multiplyScalar(burst.size * (1 - particle.age / particle.life));
      pose.updateMatrix();
      this.setMatrixAt(index, pose.matrix);
      this.setColorAt(index, particle.colour);
      particle.age += seconds;
    }
    this.count = this.#live.length;
    this.instanceMatrix.needsUpdate = true;
    if (this.instanceColor) this.instanceColor.needsUpdate = true;
  }
}
