import type { Moment } from '../smoothing/moment.ts';

/** An actor or a projectile. A rollback can give an id to something of another kind, so both make its identity. */
interface Entity {
  readonly id: number;
  readonly kind: string;
}

/** What is on the screen for one entity. */
export interface Drawing<State, Thing, Drawn> {
  readonly drawn: Drawn;
  update(thing: Thing, moment: Moment<State>): void;
  dispose(): void;
}

/** The same entity in another state's list, which is in order of id. */
export function findEntity<Thing extends Entity>(things: readonly Thing[], { id, kind }: Entity): Thing | undefined {
  let [low, high] = [0, things.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (things[middle].id < id) low = middle + 1;
    else high = middle;
  }
  return things[low]?.id === id && things[low].kind === kind ? things[low] : undefined;
}

/** Keeps one drawing for each entity of a list. */
export class EntityDrawings<State, Thing extends Entity, Drawn extends { readonly state: Thing }> {
  readonly drawn = new Map<number, Drawn>();
  private readonly drawings = new Map<number, Drawing<State, Thing, Drawn>>();
  private readonly draw: (thing: Thing) => Drawing<State, Thing, Drawn>;

  constructor(draw: (thing: Thing) => Drawing<State, Thing, Drawn>) {
    this.draw = draw;
  }

  update(things: readonly Thing[], moment: Moment<State>): void {
    const gone = this.remove((thing) => !findEntity(things, thing));
    for (const thing of things) {
      const drawing = this.drawings.get(thing.id) ?? this.draw(thing);
      this.drawings.set(thing.id, drawing);
      this.drawn.set(thing.id, drawing.drawn);
      drawing.update(thing, moment);
    }
    // Dispose last, so that resources shared with new drawings stay on the GPU.
    for (const drawing of gone) drawing.dispose();
  }

  clear(): void {
    for (const drawing of this.remove(() => true)) drawing.dispose();
  }

  private remove(isGone: (thing: Thing) => boolean): Drawing<State, Thing, Drawn>[] {
    const gone = [...this.drawings.values()].filter(({ drawn }) => isGone(drawn.state));
    for (const { drawn } of gone) {
      this.drawings.delete(drawn.state.id);
      this.drawn.delete(drawn.state.id);
    }
    return gone;
  }
}
