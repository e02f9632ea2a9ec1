// The numbers on which peers must agree.

// Versions and packet checksums

/** Raise it with any change to what peers send, or to what they do with it. */
export const PROTOCOL_VERSION = 2;
/** The key of packets between peers that have agreed on nothing yet. No version may change it. */
export const OPEN_KEY = 0x7b1c4b;
export const CHECKSUM_BYTES = 3;
/** The CRC-24 of OpenPGP. */
export const POLYNOMIAL = 0x864cfb;

// Input packets

/** Clocks travel in eighths of a frame, well under the jitter of any link. */
export const CLOCK_STEPS = 8;
/** An advantage is an average, so it is finer. */
export const ADVANTAGE_STEPS = 32;

// Transfers

/** What a player or spectator can ask any peer for: its newest confirmed snapshot. */
export const LATEST_TOPIC = 0;
/** What a player can ask another for after a desync: the checksums of the frames that it keeps. */
export const HISTORY_TOPIC = 1;
/** Plus a frame. A player is given the snapshot of that frame, and a joiner the welcome that leads on from it. */
export const FRAME_TOPIC = 2;

// Compression

/** How many fields back a repeat can be found. */
export const HISTORY_SIZE = 65_536;
export const HISTORY_MASK = 0xffff;
/** Each field shifts the hash of the context by this, so that it covers the last six. */
export const CONTEXT_SHIFT = 3;
/** Most runs are short, so their lengths are written in small groups of bits. */
export const RUN_GROUP_BITS = 2;

// Probes

/** In place of the proof of a key, for a receiver that has never played in the match, or whose id is new. */
export const NO_KEY = 0;
