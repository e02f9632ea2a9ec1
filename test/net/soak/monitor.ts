import assert from 'node:assert/strict';
import { hashValue } from '../../../core/base/state/hash.ts';
import { FRAME_MS } from '../support/table.ts';
import { isPlayer } from './cast.ts';

/** The pace's 4%, its learnt drift, and a clock that runs fast. */
const TOP_SPEED = 1.06;
/** After a stall, one peer may resume a prediction window before another, and each makes up a few frames. */
const BURST_FRAMES = 25;

/** Watches every update of every peer for what must hold at all times. */
export class Monitor {
  /** For each slot, the rejoin keys of all who have had it. */
  holders = new Map();
  #keys = new Map();
  /** The hash of the state at each frame that any peer has called final. */
  finals = new Map();
  /** The furthest frame that any peer has reached, and the furthest that one could honestly be at now. */
  #front = 0;
  #ceiling = 0;
  #checkedAt = 0;

  watch(peer) {
    const { session, id } = peer;
    const statuses = new Map();
    let finalFrame = 0;
    peer.confirmedEvents = [];
    peer.slots = session.localPlayers?.length > 0 ? session.localPlayers : undefined;
    session.on('event', (notice) => {
      const expected = notice.status === 'predicted' ? undefined : 'predicted';
      assert.equal(statuses.get(notice.id), expected, `${id} heard event ${notice.id} as ${notice.status} out of turn`);
      statuses.set(notice.id, notice.status);
      if (notice.status === 'confirmed') peer.confirmedEvents.push(`${notice.frame} ${notice.data.player}`);
    });
    this.#keys.set(id, session.rejoinKey);
    for (const slot of peer.slots ?? []) this.holders.set(slot, new Set([session.rejoinKey]));
    session.on('joined', ({ peer: joiner, players }) => {
      for (const slot of players)
        this.holders.set(slot, (this.holders.get(slot) ?? new Set()).add(this.#keys.get(joiner)));
    });
    session.on('restored', () => {
      peer.confirmedEvents = [];
      assert.ok(!isPlayer(peer) || session.confirmedFrame >= session.finalFrame, `${id} went back past a final frame`);
    });
    session.on('final', ({ frame, state }) => {
      assert.ok(frame > finalFrame, `${id} heard frame ${frame} as final out of turn`);
      finalFrame = frame;
      // One that closes takes its own side of a split as final.
      if (!peer.isClosing) this.assertFinal(id, frame, state, 'adds');
    });
  }

  assertFinal(id, frame, state, adds) {
    if (!adds && !this.finals.has(frame)) return;
    const hash = hashValue({ ...state, pad: 0 });
    assert.equal(hash, this.finals.get(frame) ?? hash, `${id} differs at frame ${frame}, which was final`);
    this.finals.set(frame, hash);
  }

  afterUpdate(peer, now) {
    const { session } = peer;
    if (!isPlayer(peer)) return;
    if (!peer.slots && session.localPlayers.length > 0) peer.slots = session.localPlayers;
    // A peer that is alone makes up a second of its own sleep, and one with company a quarter.
    const sleptMs = Math.min(1000, now - (peer.updatedAt ?? now) - 1000 / peer.hz);
    peer.updatedAt = now;
    const earned = ((now - this.#checkedAt) / FRAME_MS) * TOP_SPEED;
    this.#checkedAt = now;
    this.#ceiling = Math.min(this.#ceiling + earned, Math.max(this.#ceiling, this.#front + earned));
    if (sleptMs > 1) this.#ceiling = Math.max(this.#ceiling, session.frame + sleptMs / FRAME_MS);
    this.#front = Math.max(this.#front, session.frame);
    assert.ok(
      session.frame <= this.#ceiling + BURST_FRAMES,
      `${peer.id} raced to frame ${session.frame}, past ${this.#ceiling | 0}, at ${now | 0} ms`,
    );
  }
}
