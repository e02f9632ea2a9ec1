// The numbers on which peers must agree.

// Versions and packet checksums

/** Raise it with any change to what peers send, or to what they do with it. */
export const PROTOCOL_VERSION = 1;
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

/** What can be asked for. The snapshot of frame `f` is `FRAME_TOPIC + f`. */
export const LATEST_TOPIC = 0;
export const WELCOME_TOPIC = 1;
export const HISTORY_TOPIC = 2;
export const FRAME_TOPIC = 3;
