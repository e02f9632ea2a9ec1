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
/** The most frames in one run of inputs: all that a welcome can need. */
export const MAX_RUN_FRAMES = 1024;
/** 2 MiB: the most that a peer can make this one decode. */
export const MAX_SNAPSHOT_BYTES = 2_097_152;
/** Noise grows a little when it is compressed. */
export const MAX_TRANSFER_BYTES = 2_500_000;
/** Fits one datagram, so that a loss costs only itself. */
export const CHUNK_BYTES = 1024;
/** The chunks that one request may ask for. */
export const MAX_CHUNKS_WANTED = 32;
/** Years of play, and far from where frame numbers stop being exact. */
export const MAX_FRAME = 2 ** 40;

// Rates

/** The share of full speed under which a player that is the cause is dropped. */
export const LOWEST_SPEED = 0.5;
/** Ends an update even if the transport never runs dry. */
export const MAX_PACKETS_PER_UPDATE = 50_000;
/** Several times what a player sends while it forwards for six others. Input packets are cheap, and not counted. */
export const MESSAGES_PER_SECOND = 3000;
/** Forty joiners or spectators at once, from all strangers together. */
export const HELLOS_PER_SECOND = 400;
/** Twice what a joiner or spectator sends. */
export const REQUESTS_PER_SECOND = 360;
/** For all of a peer's uploads together. */
export const MAX_UPLOAD_BYTES_PER_SECOND = 700_000;

/** A peer's next command waits one frame for each this many bytes of its last. That is 1.9 kB a second at 60 Hz. */
export const COMMAND_BYTES_PER_FRAME = 32;
/** Hellos carry the settings, and each this many bytes put one more millisecond between two of them. */
export const SETTINGS_BYTES_PER_MS = 16;

// What is kept

/** The commands that may wait for a frame, and the sent ones that are kept in case a split takes them back. */
export const MAX_COMMANDS_KEPT = 256;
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
/** The joiners that a peer serves at once, and the spectators that may keep it in reserve at a packet a second each. */
export const MAX_OTHER_CLIENTS = 256;
/** A longer chain of spectators than this is a loop, or has lost its player. It is the most that a feed can say. */
export const MAX_HOPS = 15;
/** The checksums of a source that may wait for their frame. */
export const MAX_CHECKS = 64;
/** A follower may be this far ahead of a new source, which will soon pass it. Further ahead, it has another history. */
export const MAX_LEAD_FRAMES = 120;
/** The most feeds that a farewell takes to bring a follower to the end: about a minute of play. */
export const MAX_FAREWELL_FEEDS = 32;
/** With more frames than this to fetch, each feed is large, and asking for it many times over would fill the link. */
export const BACKLOG_FRAMES = 30;
/** The spectators to which a newcomer is referred when this peer has no room. */
export const REFERRALS = 4;
