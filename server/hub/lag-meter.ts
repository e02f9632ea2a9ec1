import type { WebSocket } from 'ws';

const PING_EVERY_MS = 200;
/** A frame that would wait this much longer than on a clear path is of no use to a match. */
const STALE_AFTER_MS = 250;
/** Assumed until a round trip has been measured. */
const FIRST_ROUND_TRIP_MS = 500;

/**
 * Tells whether frames are piling up on the way to a page. The kernel would hold minutes of inputs before the socket
 * showed a backlog, so this sends pings among the frames, and sees how long they take.
 */
export class LagMeter {
  private readonly socket: WebSocket;
  private pingedAt = -Infinity;
  private isWaiting = false;
  private shortestMs = Infinity;

  constructor(socket: WebSocket) {
    this.socket = socket;
    socket.on('pong', () => {
      if (this.isWaiting) this.shortestMs = Math.min(this.shortestMs, performance.now() - this.pingedAt);
      this.isWaiting = false;
    });
  }

  /** Call it for each frame that could be dropped. */
  isLagging(now: number): boolean {
    if (!this.isWaiting && now - this.pingedAt >= PING_EVERY_MS) {
      this.isWaiting = true;
      this.pingedAt = now;
      this.socket.ping();
    }
    const expectedMs = this.shortestMs < Infinity ? this.shortestMs : FIRST_ROUND_TRIP_MS;
    return this.socket.bufferedAmount > 0 || (this.isWaiting && now - this.pingedAt > expectedMs + STALE_AFTER_MS);
  }
}
