import type { FieldDifference } from '../../core/base/state/difference.ts';
import type { EventRevision } from '../../core/simulation/game/events.ts';
import type { Game } from '../../core/simulation/game/game.ts';
import type { LiveMatch, MatchEvents } from '../../core/simulation/game/match.ts';
import type { LinkPath, Transport } from '../transports/transport.ts';

/** What players and spectators are both created with. */
export interface PeerOptions<State, Input, Settings = unknown, Command = unknown> {
  readonly game: Game<State, Input, Settings, Command>;
  /** `players[i]` is the id of the peer that plays slot `i`, or null for an open slot. One peer may hold several. */
  readonly players: readonly (string | null)[];
  readonly seed: string;
  /** Plain data of up to 8 kB, for `init`. Every player, joiner and spectator must pass the same. */
  readonly settings?: NoInfer<Settings>;
  /** It is never closed for you, so that a rematch can use it. */
  readonly transport: Transport;
  /** The most new steps that one `update` takes while catching up. Default 12. */
  readonly maxStepsPerUpdate?: number;
  /** How long a peer is silent before `interrupted`. Default 500; `Infinity` turns it off. */
  readonly interruptAfterMs?: number;
  /** How long to wait for the others at the start. Default `Infinity`. */
  readonly connectTimeoutMs?: number;
  /** The spectators that this peer feeds itself. Later ones are passed on to those. Default 32. */
  readonly maxSpectators?: number;
  /** Whether a stranger may watch, or take an open slot. Default: anyone may. */
  readonly admit?: (peer: string, role: 'player' | 'spectator') => boolean;
}

/** How to enter a match that is under way. */
export interface JoinOptions {
  /** The `rejoinKey` of the session whose slots to take back. Without it, open slots are taken. */
  readonly key?: string;
  /** The open slots to take. Default: the first. */
  readonly slots?: readonly number[];
  /** Peers to ask, beside those in `players`. */
  readonly via?: readonly string[];
}

/** What a player's session is created with. */
export interface SessionOptions<State, Input, Settings = unknown, Command = unknown>
  extends PeerOptions<State, Input, Settings, Command> {
  /** Frames from reading an input to stepping with it, from 0 to 60, or `'auto'` to follow the latency. Default 2. */
  readonly inputDelay?: number | 'auto';
  /**
   * Makes a player's own input delay buy that player fewer rollbacks. Without it, the delay spares the other players.
   * It works between peers that both have it. Default false.
   */
  readonly balanceDelays?: boolean;
  /** Frames to predict before waiting, from 0 (lockstep) to 120. Default 8. */
  readonly predictionWindow?: number;
  /** How long a player is silent, or holds the match under half speed, before being dropped. Default 5000; `Infinity` turns it off. */
  readonly dropAfterMs?: number;
  /** Frames between checksums, from 1 to 120, or 0 for none. Default 15. */
  readonly checksumInterval?: number;
  /** After a desync, go on from the snapshot of the peer in the lowest slot. Default false. */
  readonly recoverFromDesync?: boolean;
  /** Come back by itself after being dropped, once the link returns. Default true. */
  readonly autoRejoin?: boolean;
  /** The secret that takes this peer's slots back, of 8 to 256 characters, which no other peer may share. Default: a random one. */
  readonly rejoinKey?: string;
  /** Enter a match that is under way, instead of starting one. */
  readonly join?: JoinOptions;
}

/** What to show the user. `waiting` is a wait for input, and `interrupted` is a wait for a peer that went silent. */
export type SessionStatus = 'connecting' | 'joining' | 'playing' | 'waiting' | 'interrupted' | 'refused' | 'closed';

/** Where an input came from. */
export type InputStatus = 'confirmed' | 'predicted' | 'disconnected';

/** A peer and its slots. */
export interface PeerNotice {
  readonly peer: string;
  readonly players: readonly number[];
}

/** A peer that began to play. */
export interface JoinNotice extends PeerNotice {
  /** `ctx.frame` of the first step with its input. */
  readonly frame: number;
}

/** A peer that plays no more. */
export interface DropNotice extends PeerNotice {
  /** `ctx.frame` of the first step without its input. All who go on agree on it. */
  readonly frame: number;
  /** `left` if its goodbye reached this peer. */
  readonly reason: 'left' | 'timeout';
}

/** Why this peer can't play or watch. */
export interface Refusal {
  readonly peer: string;
  /** What differs, with `game` for settings too; or a wrong `key`, a `full` match, being `denied` by `admit`, a bad `snapshot`, or a `timeout`. */
  readonly reason:
    | 'protocol'
    | 'game'
    | 'seed'
    | 'rigs'
    | 'players'
    | 'key'
    | 'full'
    | 'denied'
    | 'snapshot'
    | 'timeout';
  /** The cause and the fix, in plain words. */
  readonly message: string;
}

/** Two peers reached different states from the same inputs. */
export interface DesyncReport {
  readonly peer: string;
  /** The first `confirmedFrame` at which the states differ. */
  readonly frame: number;
  /** The first 32 fields that differ at that frame. Empty if the peer did not send its state. */
  readonly differences: readonly FieldDifference[];
  readonly message: string;
}

/** The match up to a frame that no rollback, split or recovery can take back. */
export interface FinalNotice<State> {
  readonly frame: number;
  /** The state after `frame` steps. */
  readonly state: State;
}

/** What a session or a spectator tells its listeners, at the end of `update`. */
export interface SessionEvents<State, Input> extends MatchEvents<State, Input> {
  /** The handshake is done, or the first snapshot has arrived. */
  started: { readonly frame: number };
  refused: Refusal;
  interrupted: PeerNotice;
  resumed: PeerNotice;
  dropped: DropNotice;
  joined: JoinNotice;
  desync: DesyncReport;
  /** A rollback has taken away a predicted event, or has brought it back. Its verdict still comes as an `event`. */
  revised: EventRevision;
  /** A session's `finalFrame` has moved on. */
  final: FinalNotice<State>;
  /** A spectator has played the match's last frame. */
  ended: { readonly frame: number };
}

/** The link to one other peer that plays. */
export interface PeerStats extends PeerNotice {
  readonly status: 'connecting' | 'connected' | 'interrupted';
  /** Smoothed. It includes each side's wait for its next `update`. */
  readonly roundTripMs: number;
  /** The mean deviation of the round trip. */
  readonly jitterMs: number;
  /** The share of its recent packets that never arrived, from 0 to 1. */
  readonly loss: number;
  readonly bytesSent: number;
  readonly bytesReceived: number;
  readonly packetsSent: number;
  readonly packetsReceived: number;
  /** The frames by which this peer runs ahead of that one. */
  readonly frameAdvantage: number;
  /** The rollbacks that its inputs caused, and the depth of the last. */
  readonly rollbacks: number;
  readonly rollbackDepth: number;
  /** The waits for its input. */
  readonly waits: number;
  /** Which way the link goes, if the transport can tell. */
  readonly path?: LinkPath;
  /** Whether its packets come through another player, because the direct link is down. */
  readonly relayed: boolean;
  /** Whether it says that its device can't keep up. */
  readonly slow: boolean;
}

/** How much of a snapshot has arrived. Sizes are those after compression. */
export interface DownloadProgress {
  readonly receivedBytes: number;
  /** 0 until the first part has arrived. */
  readonly totalBytes: number;
}

/** Packets that were dropped, by cause. */
export interface RejectedPackets {
  /** Damaged, from a stranger, or from another match. */
  readonly unrecognised: number;
  /** Of this match, but cut short, too long or out of range. */
  readonly malformed: number;
  /** Speaking for a slot that is not the sender's. */
  readonly unauthorised: number;
  /** Over a rate limit. */
  readonly excess: number;
}

/** Totals since the session began, unless a field says otherwise. */
export interface SessionStats {
  readonly peers: readonly PeerStats[];
  readonly rollbacks: number;
  /** The depth of the rollback in the last `update`, or 0. */
  readonly rollbackDepth: number;
  readonly resimulatedSteps: number;
  readonly waits: number;
  readonly waitedMs: number;
  /** The present speed of the clock; 1 is the game's rate. */
  readonly pace: number;
  /** Whether this device can't keep up: its updates keep running out of time, or come too seldom. */
  readonly slow: boolean;
  /** The snapshot that this peer is fetching now, to watch, join or recover. */
  readonly download: DownloadProgress | undefined;
  /** The spectators that this peer feeds now. */
  readonly spectators: number;
  readonly rejected: RejectedPackets;
}

/** What players and spectators share. */
export interface NetworkMatch<State, Input> extends LiveMatch<State, Input, SessionEvents<State, Input>> {
  readonly status: SessionStatus;
  /** Set once `status` is `refused`. */
  readonly refusal: Refusal | undefined;
  /** The steps that can't be rolled back. It goes back if this peer's side of a split joins the other. */
  readonly confirmedFrame: number;
  /** The state after `confirmedFrame` steps. */
  readonly confirmedState: State;
  /** The status of a slot's input in the last step. */
  inputStatus(player: number): InputStatus;
  /** A fresh copy of the statistics. */
  stats(): SessionStats;
  /** Leaves the match. The state stays readable, and the transport stays open. */
  close(): void;
}

/** One peer's part in an online match. */
export interface Session<State, Input, Command = unknown> extends NetworkMatch<State, Input> {
  /** The peer that plays each slot now, or null. */
  readonly players: readonly (string | null)[];
  /** The slots that this peer plays. */
  readonly localPlayers: readonly number[];
  /** The secret that takes these slots back, as `join.key`. It never changes; keep it in `sessionStorage`. */
  readonly rejoinKey: string;
  /**
   * The steps that every player who may still come back has confirmed too. It never goes back, so act on a result when
   * `finalState` shows it. It stands still while a player is missing, and `close` moves it up to `confirmedFrame`.
   */
  readonly finalFrame: number;
  /** The state after `finalFrame` steps. */
  readonly finalState: State;
  /** The delay in force, in frames. */
  readonly inputDelay: number;
  readonly predictionWindow: number;
  /**
   * Gives a command of up to 1 kB from one of `localPlayers`, by default the first. It lands once, on the same frame for
   * all. Throws for data that the game's `isCommand` refuses, and if 256 are still waiting to be sent.
   */
  command(data: Command, player?: number): void;
  setInputDelay(frames: number | 'auto'): void;
  /** 0 gives lockstep. */
  setPredictionWindow(frames: number): void;
}

/** What a spectator is created with. */
export interface SpectatorOptions<State, Input, Settings = unknown> extends PeerOptions<State, Input, Settings> {
  /** Players or spectators to ask first, in order. The players are asked after them. */
  readonly via?: readonly string[];
  /** Frames kept in hand to ride out jitter and loss, from 0 to 300. Default 12. */
  readonly bufferFrames?: number;
  /**
   * For a referee: it takes no snapshot, and steps every frame itself from `init`. It is refused with the reason
   * `snapshot` if it comes too late for that, or if its state differs from its source's. Default false.
   */
  readonly fromStart?: boolean;
}

/** A peer that watches confirmed frames, and passes them on to other spectators. */
export interface Spectator<State, Input> extends NetworkMatch<State, Input> {
  /** The peer that feeds it now. */
  readonly source: string | undefined;
  /** How far it is behind the newest frame that it knows of. */
  readonly framesBehind: number;
  /** Whether the players have left, and it has played their last frame. Its `status` is then `closed`. */
  readonly ended: boolean;
  /** A spectator reads no input. The second argument is there so that one loop can run any match. */
  update(nowMs: number, readInput?: unknown, hasTime?: () => boolean): void;
}
