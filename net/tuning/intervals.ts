// How often a peer repeats itself, and how long it waits.

// Players

/** Often, since each hello that is lost puts the start off by this long. */
export const HELLO_INTERVAL_MS = 30;
/** Often, since the match may be waiting on it. */
export const VOTE_INTERVAL_MS = 30;
/** With no new input, a packet still goes out: at the rate of play while waiting, and seldom to a silent peer. */
export const WAITING_RESEND_MS = 15;
export const PLAYING_RESEND_MS = 30;
export const SILENT_RESEND_MS = 100;
export const SILENT_PLAYER_MS = 1000;
/** No run of random losses is this long, so a link that stays silent for it is down. */
export const LINK_DOWN_MS = 300;
/** How long snapshots are held for a peer that is looking into a desync. */
export const EVIDENCE_MS = 10_000;
/** A dropped player whose link has returned soon hears of it, and one that is gone costs little. */
export const PROBE_INTERVAL_MS = 500;
/** An attempt to return to another group is given up after this long. Its next probe starts another. */
export const RETURN_MS = 15_000;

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
/** A joiner's first frame is a second and five round trips ahead, so that it has caught up before anyone needs it. */
export const HEAD_START_MS = 1000;
export const HEAD_START_TRIPS = 5;
export const MAX_HEAD_START_FRAMES = 150;
/** Longer than a spectator waits before it tries another peer. */
export const FORGET_CLIENT_MS = 5000;
/** Spectators who come within this time share one encoded snapshot and one checksum. */
export const SHARE_SNAPSHOT_MS = 500;

// Transfers

/** With the most chunks in each request, this is about 700 kB a second. */
export const WANT_INTERVAL_MS = 45;
/** A chunk that has not come in a long round trip is asked for again. */
export const CHUNK_RETRY_MS = 250;
/** A transfer that brings nothing for this long has failed. */
export const TRANSFER_STALL_MS = 3000;
/** Encoding a snapshot is work, which a peer may not cause at will. */
export const REBUILD_MS = 200;
