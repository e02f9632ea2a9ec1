// How often a peer repeats itself, and how long it waits.

// Players

/** Often, since each hello that is lost puts the start off by this long. */
export const HELLO_INTERVAL_MS = 30;
/** Often, since the match may be waiting on it. */
export const VOTE_INTERVAL_MS = 30;
/** With no new input, a packet still goes out: at the rate of play while waiting, and seldom before the start. */
export const WAITING_RESEND_MS = 15;
export const PLAYING_RESEND_MS = 30;
export const CONNECTING_RESEND_MS = 100;
/** No run of random losses is this long, so a link that stays silent for it is down. */
export const LINK_DOWN_MS = 300;
/** The speed of the match is judged over this time, which evens out bursts. */
export const SPEED_PERIOD_MS = 1000;
/** How long snapshots are held for a peer that is looking into a desync, after its last request. */
export const EVIDENCE_MS = 10_000;
/** A dropped player whose link has returned soon hears of it, and one that is gone costs little. */
export const PROBE_INTERVAL_MS = 500;
/** An attempt to return to a group that is silent for this long is given up. Its next probe starts another. */
export const RETURN_MS = 3000;
/** A player whose seat is not waiting for it may be early for a rematch, and gives the others this long to come. */
export const REMATCH_PATIENCE_MS = 10_000;
// Congestion

/** A queue that delays inputs by more than this is filling. */
export const CONGESTED_DELAY_MS = 40;
/** The time between packets then: a third as many at 60 Hz. Headers are most of each, so it is about half of the bytes. */
export const CONGESTED_GAP_MS = 50;
/** The gap is back under a frame in a second and a half, which is several times as long as a queue takes to show. */
export const GAP_RECOVERY_PER_MS = 0.025;
/** With no acknowledgement for this much longer than a round trip, packets are piling up somewhere or being lost. */
export const STALL_MS = 300;
export const STALLED_GAP_MS = 100;

// This peer's own clock

/** A longer gap between updates is this peer's own sleep, which is not held against the others as silence. */
export const MAX_GAP_MS = 1000;
/** The others wait for a peer that is away for longer, so the rest of the gap is not time that it has missed. */
export const MAX_ABSENCE_MS = 250;
/** A shorter wait is not worth a message on screen. */
export const NOTICEABLE_WAIT_MS = 100;

// Joiners and spectators

/** About a round trip. Forty clients at this rate fit in the hellos that a peer answers. */
export const JOIN_HELLO_INTERVAL_MS = 90;
/** For peers that are only being kept informed, or that are not expected to answer. */
export const IDLE_HELLO_INTERVAL_MS = 300;
/** How long the known peers have to answer before others are tried: time enough to open a WebRTC connection. */
export const FIRST_CHOICE_MS = 2000;
/** `key` and `full` count only when they are repeated for this long, since a vote that is under way may change them. */
export const REFUSAL_PATIENCE_MS = 700;
/** A source that is silent for this long is gone, and another is tried. */
export const SILENT_SOURCE_MS = 1500;
/** A joiner's first frame is a second and five round trips ahead, so that it has its welcome before anyone needs it. */
export const HEAD_START_MS = 1000;
export const HEAD_START_TRIPS = 5;
export const MAX_HEAD_START_FRAMES = 150;
/** Longer than a spectator waits before it tries another peer. */
export const FORGET_CLIENT_MS = 5000;
/** Spectators who come within this time share one encoded snapshot and one checksum. */
export const SHARE_SNAPSHOT_MS = 500;
/** How long a joiner must stay level with the match to show that it can keep up, and how long if its device is slow. */
export const KEEP_UP_MS = 200;
export const SLOW_KEEP_UP_MS = 2000;
/** A source that has not seated a joiner that has been level for this long may be about to leave its own group, and another is tried. */
export const SEATING_MS = 3000;
export const POLL_INTERVAL_MS = 30;
/** During a download, a poll only shows that both ends are there. */
export const DOWNLOAD_POLL_INTERVAL_MS = 200;
/** While a player's own inputs wait in a queue, it feeds each follower less often. */
export const CONGESTED_FEED_INTERVAL_MS = 100;
/** A spectator that comes over from a lost source is fed for this long with no room, while it finds a place. */
export const CROWDED_GRACE_MS = 5000;
