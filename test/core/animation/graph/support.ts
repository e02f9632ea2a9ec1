import {
  type ActionQueue,
  actionsOf,
  type ClipDefinition,
  createPose,
  defineRig,
  defineSkeleton,
  type Fx,
  fx,
  type Graph,
  type GraphContext,
  type GraphState,
  type GraphStep,
  type TrackDefinition,
} from '../../../../core/index.ts';

export const f = fx.from;

export function aboutY(degrees: number): [number, number, number, number] {
  return [0, Math.sin((degrees * Math.PI) / 360), 0, Math.cos((degrees * Math.PI) / 360)];
}

/** A clip that can be read off a pose: on three bones, x is its mark and y is its time. */
function marked(mark: number, length: number, loop: boolean, keys: number[] = [], ...more: TrackDefinition[]) {
  const ramps = ['body', 'arm', 'hand'].map(
    (path): TrackDefinition => ({
      type: 'transform',
      path,
      keys: [0, length].slice(length ? 0 : 1).map((time) => ({ time, position: [mark, time, 0] })),
    }),
  );
  const calls: TrackDefinition = {
    type: 'method',
    path: 'calls',
    keys: keys.map((time) => ({ time, method: `${time}` })),
  };
  return { length, loop, tracks: [...ramps, calls, ...more] } satisfies ClipDefinition;
}

function moving(length: number, loop: boolean, z: number, degrees: number, keys: number[] = []) {
  return marked(0, length, loop, keys, {
    type: 'transform',
    path: 'root',
    keys: [
      { time: 0, position: [0, 0, 0], rotation: aboutY(0) },
      { time: length, position: [0, 0, z], rotation: aboutY(degrees) },
    ],
  });
}

function facing(degrees: number): ClipDefinition {
  return { tracks: [{ type: 'transform', path: 'body', keys: [{ time: 0, rotation: aboutY(degrees) }] }] };
}

export const rig = defineRig({
  skeleton: defineSkeleton([
    { name: 'root' },
    { name: 'body', parent: 'root' },
    { name: 'arm', parent: 'body' },
    { name: 'hand', parent: 'arm' },
    { name: 'hat', parent: 'body', position: [5, 0, 0] },
  ]),
  rootMotion: { bone: 'root', travel: 'xz', turn: true },
  clips: {
    A: marked(1, 20, true, [0, 10], {
      type: 'value',
      path: 'lamp:glow',
      keys: [
        { time: 0, value: 0 },
        { time: 20, value: 20 },
      ],
    }),
    B: marked(10, 40, true, [0, 20], { type: 'value', path: 'lamp:glow', keys: [{ time: 0, value: 100 }] }),
    C: marked(100, 10, false, [0, 5, 10], {
      type: 'value',
      path: 'fist:on',
      keys: [
        { time: 0, value: false },
        { time: 2, value: true },
      ],
    }),
    D: marked(1000, 6, false, [], {
      type: 'value',
      path: 'lamp:glow',
      update: 'capture',
      keys: [{ time: 4, value: 50 }],
    }),
    still: marked(7, 0, false, [0]),
    walk: moving(30, true, 3, 0, [0, 15]),
    run: moving(20, true, 6, 0, [0, 10]),
    dash: moving(10, false, 5, 0),
    turn: moving(17, false, 0, 90),
    circle: moving(30, true, 0, 60),
    left: facing(170),
    right: facing(-170),
    quarter: facing(40),
    hat: { tracks: [{ type: 'transform', path: 'hat', keys: [{ time: 0, position: [7, 0, 0] }] }] },
  },
});

/** Plays a graph on a state of its own, with an action queue. */
export class Player<P> {
  readonly graph: Graph<P>;
  readonly state: GraphState;
  readonly queue: ActionQueue = [];
  readonly actions = actionsOf(this.queue, 0);
  context: GraphContext = { actions: this.actions };
  events: string[] = [];
  z = 0;
  degrees = 0;
  last: GraphStep | undefined;

  constructor(graph: Graph<P>) {
    this.graph = graph;
    this.state = graph.create();
  }

  set(name: (keyof P & string) | `${string}/${string}`, value: unknown) {
    this.graph.set(this.state, name as never, (typeof value === 'number' ? f(value) : value) as never);
    return this;
  }

  step(count = 1, delta = 1) {
    for (let i = 0; i < count; i++) {
      this.last = this.graph.advance(this.state, f(delta), this.context);
      for (const event of this.last.events) if (event.type === 'method') this.events.push(event.source + event.method);
      this.z += fx.toNumber(this.last.travel.z);
      this.degrees += (fx.toNumber(this.last.turn) * 180) / Math.PI;
    }
    return this;
  }

  bone(name: string) {
    const pose = createPose(rig.skeleton);
    this.graph.pose(this.state, pose);
    const at = rig.skeleton.names.indexOf(name) * 10;
    return Array.from(pose.subarray(at, at + 10), (part) => fx.toNumber(part as Fx));
  }

  /** The weighted sum of the marks of the clips that show. */
  get mark() {
    return this.bone('body')[0];
  }

  /** The weighted sum of their times. */
  get time() {
    return this.bone('body')[1];
  }

  get current() {
    return this.graph.current(this.state);
  }

  /** What `read` gives after each of `count` steps, to one decimal. */
  trace(count: number, read: (player: this) => number = (player) => player.mark) {
    return Array.from({ length: count }, () => Math.round(read(this.step()) * 10) / 10 + 0);
  }
}

export function play<P>(graph: Graph<P>) {
  return new Player(graph);
}
