/** The polygons that a search has yet to visit, cheapest first: a binary heap. */
export class OpenList {
  private readonly polygons: number[] = [];
  private readonly costs: number[] = [];
  private size = 0;

  get isEmpty(): boolean {
    return this.size === 0;
  }

  clear(): void {
    this.size = 0;
  }

  push(polygon: number, cost: number): void {
    let at = this.size++;
    this.set(at, polygon, cost);
    for (let parent = (at - 1) >> 1; at > 0 && this.costs[parent] > cost; parent = (at - 1) >> 1) {
      this.set(at, this.polygons[parent], this.costs[parent]);
      at = parent;
    }
    this.set(at, polygon, cost);
  }

  pop(): number {
    const { polygons, costs } = this;
    const cheapest = polygons[0];
    const last = --this.size;
    let at = 0;
    for (let child = 1; child < last; child = at * 2 + 1) {
      if (child + 1 < last && costs[child + 1] < costs[child]) child++;
      if (costs[child] >= costs[last]) break;
      this.set(at, polygons[child], costs[child]);
      at = child;
    }
    this.set(at, polygons[last], costs[last]);
    return cheapest;
  }

  private set(at: number, polygon: number, cost: number): void {
    this.polygons[at] = polygon;
    this.costs[at] = cost;
  }
}
