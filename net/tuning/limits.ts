// The defaults, and the bounds on every size, rate and queue.

// Options

/** Hides a one-way trip of 33 ms, and is too short for most players to feel. */
export const DEFAULT_DELAY = 2;
export const DEFAULT_WINDOW = 8;
/** With these, two windows and two delays stay within the reach of an input queue. */
export const MAX_INPUT_DELAY = 60;
export const MAX_WINDOW = 120;

// Sizes

/** The longest id or key, which keeps every message that lists them within a packet. */
export const MAX_TEXT_LENGTH = 256;
/** Twice the largest packet that a peer writes. */
export const MAX_PACKET_BYTES = 16_384;
/** Two seconds, which is more than is ever unacknowledged with usual settings. */
export const MAX_PACKET_FRAMES = 128;
export const MAX_PACKET_BITS = 64_000;
/** 2 MiB: about three seconds of transfer, and the most that a peer can make this one hold. */
export const MAX_TRANSFER_BYTES = 2_097_152;
/** Fits one datagram, so that a loss costs only itself. */
export const CHUNK_BYTES = 1024;
/** The chunks that one request may ask for. */
export const MAX_CHUNKS_WANTED = 32;
/** Years of play, and far from where frame numbers stop being exact. */
export const MAX_FRAME = 2 ** 40;

// Rates

/** Ends an update even if the transport never runs dry. */
export const MAX_PACKETS_PER_UPDATE = 50_000;
/** Several times what a player sends while it forwards for six others. Input packets are cheap, and not counted. */
export const MESSAGES_PER_SECOND = 3000;
/** Forty joiners or spectators at once, from all strangers together. */
export const HELLOS_PER_SECOND = 400;
/** Twice what a joiner or spectator sends. */
export const REQUESTS_PER_SECOND = 120;
/** Half a megabyte a second for all spectators' snapshots together, so that they don't crowd out the inputs. */
export const SPECTATOR_CHUNKS_PER_SECOND = 500;

// What is kept

/** Eight presses of each button. More would be felt as lag once a wait is over. */
export const MAX_QUEUED_CHANGES = 16;
/** The most confirmed snapshots kept to find where a desync began. Usually half a second of them is. */
export const MAX_SNAPSHOTS_KEPT = 300;
/** The checksums that may arrive ahead of this peer's confirmed frame, from all others together. */
export const MAX_EARLY_CHECKSUMS = 256;
/** An older packet's sequence number may have gone round, and would pass for a new one. */
export const STALE_FRAMES = 64;
/** The peers that a joiner or spectator remembers, however many it is told of. */
export const MAX_CONTACTS = 64;
/** The spectators to which a newcomer is referred when this peer has no room. */
export const REFERRALS = 4;
