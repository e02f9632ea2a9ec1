// How fast snapshots travel, and how they give way to inputs.

/** A transfer that brings nothing for this long has failed. */
export const TRANSFER_STALL_MS = 3000;
/** Encoding a snapshot is work, which a peer may not cause at will. */
export const REBUILD_MS = 200;

// The receiver's window

/** The chunks that may be asked for and not yet have come. The most is about 600 kB a second at a 100 ms round trip. */
export const FIRST_CHUNK_WINDOW = 4;
export const MAX_CHUNK_WINDOW = 64;
/** What each chunk adds to the window, or a lost one takes from it. It grows by a third in each round trip. */
export const WINDOW_STEP = 0.33;
/** The window shrinks while queues add more than this. Inputs wait in the same queues. */
export const TARGET_DELAY_MS = 25;
/** While the sender holds chunks back for longer, its own uplink is the limit, and asking for more would not help. */
export const MAX_HELD_MS = 50;
/** Keeps the requests of a fast display within what the other peer answers. */
export const WANT_INTERVAL_MS = 15;
/** A chunk is asked for again after a round trip and a half, and this. Before any has come, it is a guess at both. */
export const RETRY_MS = 60;
export const FIRST_ROUND_TRIP_MS = 120;

// The sender's rate

/** In bytes a second. The first rate is half of a 1 Mbit/s uplink. */
export const FIRST_UPLOAD_RATE = 60_000;
export const MIN_UPLOAD_RATE = 15_000;
/** The rate nearly triples in this long, which is several times as long as a queue takes to show. */
export const GROWTH_MS = 700;
/** Once inputs are delayed, the rate falls to about a third in this long. */
export const DECAY_MS = 350;
/** The queueing delay of inputs above which the rate falls. */
export const INPUT_QUEUE_MS = 20;
/** The most that may go at once, as a time at the present rate. */
export const BURST_MS = 35;
