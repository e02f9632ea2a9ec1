/** Allows `rate` a second, and `capacity` at once. */
export class TokenBucket {
  private readonly rate: number;
  private readonly capacity: number;
  private tokens: number;
  private filledAt = performance.now();

  constructor(rate: number, capacity: number) {
    this.rate = rate;
    this.capacity = capacity;
    this.tokens = capacity;
  }

  get isFull(): boolean {
    return this.refill() >= this.capacity;
  }

  /** Takes `cost`, if that leaves at least this share of the capacity. */
  tryTake(cost: number, reserve = 0): boolean {
    if (this.refill() - cost < reserve * this.capacity) return false;
    this.tokens -= cost;
    return true;
  }

  private refill(): number {
    const now = performance.now();
    this.tokens = Math.min(this.capacity, this.tokens + ((now - this.filledAt) * this.rate) / 1000);
    this.filledAt = now;
    return this.tokens;
  }
}
