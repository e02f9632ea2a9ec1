/** Thrown for bytes that are cut short or hold something that no writer would write. */
export class DecodeError extends Error {
  override readonly name = 'DecodeError';
}

/** Throws `DecodeError` unless what was read meets the condition. */
export function assertValid(condition: unknown): asserts condition {
  if (!condition) throw new DecodeError('the data is out of range');
}

/** Packs values into bits, lowest first. */
export class BitWriter {
  #buffer = new Uint8Array(64);
  /** The bits written so far. */
  length = 0;

  /** The low `count` bits of `value`, up to 32. */
  bits(value: number, count: number): void {
    if (this.length + count > this.#buffer.length * 8) {
      const larger = new Uint8Array(this.#buffer.length * 2);
      larger.set(this.#buffer);
      this.#buffer = larger;
    }
    for (let done = 0; done < count; ) {
      const offset = this.length & 7;
      const taken = Math.min(8 - offset, count - done);
      const part = ((value >>> done) & ((1 << taken) - 1)) << offset;
      const index = this.length >>> 3;
      this.#buffer[index] = offset === 0 ? part : this.#buffer[index] | part;
      this.length += taken;
      done += taken;
    }
  }

  flag(value: boolean): void {
    this.bits(value ? 1 : 0, 1);
  }

  /** A whole number from 0 to 2^53 - 1, as a varint: `group` bits at a time, each with a bit that says more follow. */
  uint(value: number, group = 7): void {
    const base = 1 << group;
    let rest = value;
    for (; rest >= base; rest = Math.floor(rest / base)) this.bits((rest % base) + base, group + 1);
    this.bits(rest, group + 1);
  }

  /** Any safe integer. */
  int(value: number, group = 7): void {
    this.flag(value < 0);
    this.uint(Math.abs(value), group);
  }

  /** UTF-16 code units, so that any string comes back whole with no TextEncoder. */
  text(value: string): void {
    this.uint(value.length);
    for (let i = 0; i < value.length; i++) this.uint(value.charCodeAt(i));
  }

  bytes(value: Uint8Array): void {
    this.uint(value.length);
    for (const byte of value) this.bits(byte, 8);
  }

  /** A copy of what was written, padded with zeros to a whole byte. */
  finish(): Uint8Array {
    return this.#buffer.slice(0, (this.length + 7) >>> 3);
  }

  /** Starts again in the same buffer. */
  reset(): void {
    this.length = 0;
  }
}

/** Reads what `BitWriter` wrote. It throws `DecodeError` and nothing else, and allocates no more than it was given. */
export class BitReader {
  readonly #buffer: Uint8Array;
  #position = 0;

  constructor(buffer: Uint8Array) {
    this.#buffer = buffer;
  }

  /** The bits not yet read. */
  get remaining(): number {
    return this.#buffer.length * 8 - this.#position;
  }

  bits(count: number): number {
    if (count > this.remaining) throw new DecodeError('the data ends early');
    let value = 0;
    for (let done = 0; done < count; ) {
      const offset = this.#position & 7;
      const taken = Math.min(8 - offset, count - done);
      value |= ((this.#buffer[this.#position >>> 3] >>> offset) & ((1 << taken) - 1)) << done;
      this.#position += taken;
      done += taken;
    }
    return value >>> 0;
  }

  flag(): boolean {
    return this.bits(1) === 1;
  }

  uint(group = 7): number {
    const base = 1 << group;
    let value = 0;
    for (let weight = 1; ; weight *= base) {
      const part = this.bits(group + 1);
      value += (part & (base - 1)) * weight;
      assertValid(Math.max(value, weight) <= Number.MAX_SAFE_INTEGER);
      if (part < base) return value;
    }
  }

  int(group = 7): number {
    return this.flag() ? 0 - this.uint(group) : this.uint(group);
  }

  /** The length of a list whose items each take at least `itemBits`. */
  count(itemBits: number): number {
    const count = this.uint();
    if (count * itemBits > this.remaining) throw new DecodeError('the data ends early');
    return count;
  }

  text(): string {
    let text = '';
    for (let left = this.count(8); left > 0; left--) {
      const unit = this.uint();
      assertValid(unit <= 0xffff);
      text += String.fromCharCode(unit);
    }
    return text;
  }

  bytes(): Uint8Array {
    const bytes = new Uint8Array(this.count(8));
    for (let i = 0; i < bytes.length; i++) bytes[i] = this.bits(8);
    return bytes;
  }
}
