import { boneIndex, createPose, createSimulation, type EventType, fx, readBone, transform, vec3 } from 'tickback';
import { type Fight, type Fighter, HitLanded, type Pad } from '../../sample-game/src/rules/index.ts';

/** What one player holds, as [frames, pad] in turn. After the last, nothing. */
export type Script = (readonly [number, Partial<Pad>])[];

export const RIGHT = { x: fx.ONE };
export const LEFT = { x: fx.neg(fx.ONE) };
export const UP = { depth: fx.ONE };
export const DOWN = { depth: fx.neg(fx.ONE) };

export const hold = (pad: Partial<Pad>, frames = 999): Script => [[frames, pad]];
export const tap = (pad: Partial<Pad>, pause = 0): Script => [
  [2, pad],
  [pause, {}],
];
export const quarterCircle = (down: Partial<Pad> = DOWN, forward = RIGHT): Script => [
  [3, down],
  [3, { ...down, ...forward }],
  [2, { ...forward, light: true }],
];

interface Setup {
  /** Metres beyond the nearest that the fighters can stand. */
  gap?: number;
  /** Where along x the point between them is. */
  middle?: number;
  weapon?: number;
  /** Puts slot 0 on the right. */
  swapped?: boolean;
}

/** A match at the start of its first round, with the fighters moved into place. */
export function duel(fight: Fight, { gap = 0.2, middle = 0, weapon = 0, swapped = false }: Setup = {}) {
  const sim = createSimulation({ game: fight.game, players: 2, seed: 'duel' });
  const hits: (typeof HitLanded extends EventType<infer Data> ? Data : never)[] = [];

  function play(frames: number, ...scripts: Script[]) {
    const pads = scripts.map((script) => script.flatMap(([count, pad]) => Array.from({ length: count }, () => pad)));
    return Array.from({ length: frames }, (_, frame) => {
      for (const event of sim.step(pads.map((list) => list[frame]))) if (HitLanded.is(event)) hits.push(event.data);
      return sim.state;
    });
  }

  function edit(change: (state: typeof sim.state) => void) {
    const snapshot = structuredClone(sim.snapshot());
    change(snapshot.state);
    sim.restore(snapshot);
  }

  const menu = [...Array.from({ length: weapon }, () => tap(DOWN, 1)).flat(), ...tap({ light: true })];
  play(weapon * 3 + 2, menu, menu);
  while (sim.state.phase !== 'fight') sim.step();
  edit((state) => {
    for (const [slot, fighter] of state.actors.entries()) {
      const side = (slot === 0) === swapped ? 1 : -1;
      const place = vec3.from(middle + side * (fight.model.radius + gap / 2), 1, 0);
      fight.world.teleport(fighter, place, fx.fromDegrees(-side * 90));
    }
  });
  play(50);
  const moveOf = (slot: number, state = sim.state) => fight.graph.current(state.actors[slot].graph);
  return { sim, hits, play, edit, moveOf };
}

/** Where a fighter's bone is drawn, in metres. */
export function bonePosition({ world }: Fight, fighter: Fighter, bone: string) {
  const kind = world.kindOf(fighter);
  const [local, model] = [createPose(kind.rig.skeleton), createPose(kind.rig.skeleton)];
  kind.pose(fighter, local, model);
  const { position } = readBone(model, boneIndex(kind.rig.skeleton, bone));
  return vec3.toNumbers(transform.apply(kind.placement(fighter), position));
}
