import { DecodeError } from '../../core/base/bytes/bits.ts';
import { requireInteger } from '../../core/base/support/checks.ts';
import { show } from '../../core/base/support/errors.ts';
import { firstSnapshot } from '../../core/simulation/game/advance.ts';
import { requireSettings } from '../../core/simulation/game/settings.ts';
import { encodeMessage, type Message, type Terms } from '../protocol/messages.ts';
import { termsOf } from '../protocol/terms.ts';
import type { DownloadProgress, PeerOptions, Refusal } from '../session/session-types.ts';
import { StepBudget } from '../timeline/step-budget.ts';
import { Timeline } from '../timeline/timeline.ts';
import { Download, type DownloadResult } from '../transfer/download.ts';
import { UploadPacer } from '../transfer/upload-pacer.ts';
import type { Lane } from '../transports/transport.ts';
import { MAX_GAP_MS } from '../tuning/intervals.ts';
import { MAX_CONTACTS, MAX_PACKETS_PER_UPDATE, SETTINGS_BYTES_PER_MS } from '../tuning/limits.ts';
import { EventQueue } from './event-queue.ts';
import { checkPeerOptions, requireMs } from './options.ts';
import type { RateLimit } from './rate-limit.ts';

/** What the parts of one peer share: its clock, its transport, its timeline and its listeners. */
export class PeerContext<State, Input> {
  readonly options: PeerOptions<State, Input>;
  readonly settings: unknown;
  readonly terms: Terms;
  /** Added to the time between hellos, so that large settings don't fill a link. */
  readonly helloDelayMs: number;
  readonly events = new EventQueue<State, Input>();
  readonly timeline: Timeline<State, Input>;
  readonly budget: StepBudget;
  readonly uploads = new UploadPacer();
  readonly rejected = { unrecognised: 0, malformed: 0, unauthorised: 0, excess: 0 };
  readonly maxSteps: number;
  /** The most steps in one update of a copy of the match that has to overtake the match itself. */
  readonly catchUpSteps: number;
  readonly maxSpectators: number;
  readonly interruptAfterMs: number;
  readonly connectTimeoutMs: number;
  /** Milliseconds awake since the first update. It never runs backward. */
  now = 0;
  /** Since when a step has been due that lacks the inputs to be taken. */
  waitingSince: number | undefined;
  refusal: Refusal | undefined;
  /** A player's input delay plus its prediction window: the frames of latency that it plays through. */
  slackFrames = 0;
  /** That of the download which went on in this update, if any. */
  downloadProgress: DownloadProgress | undefined;
  #lastMs: number | undefined;
  #downloadCount = 0;

  constructor(options: PeerOptions<State, Input>) {
    checkPeerOptions(options);
    const { game, players, seed } = options;
    const settings = requireSettings(options.settings);
    this.options = options;
    this.settings = settings;
    this.timeline = new Timeline(
      game,
      firstSnapshot(game, players.length, seed, settings),
      players.length,
      this.events,
    );
    this.terms = termsOf({ ...options, settings });
    this.helloDelayMs = this.terms.settings.length / SETTINGS_BYTES_PER_MS;
    this.maxSteps = requireInteger('maxStepsPerUpdate', options.maxStepsPerUpdate ?? 12, 1, 1000);
    this.catchUpSteps = 2 * this.maxSteps;
    this.budget = new StepBudget(game.rate, this.maxSteps);
    this.maxSpectators = requireInteger('maxSpectators', options.maxSpectators ?? 32, 0, 256);
    this.interruptAfterMs = requireMs('interruptAfterMs', options.interruptAfterMs ?? 500);
    this.connectTimeoutMs = requireMs('connectTimeoutMs', options.connectTimeoutMs ?? Infinity);
  }

  get isWaiting(): boolean {
    return this.waitingSince !== undefined;
  }

  /** Begins an update, and returns the time since the last one. */
  tick(nowMs: number, hasTime: (() => boolean) | undefined): number {
    if (!Number.isFinite(nowMs)) throw new TypeError(`update needs a time in milliseconds, not ${show(nowMs)}`);
    if (hasTime !== undefined && typeof hasTime !== 'function')
      throw new TypeError(`hasTime must be a function, not ${show(hasTime)}`);
    const elapsed = Math.min(Math.max(0, nowMs - (this.#lastMs ?? nowMs)), MAX_GAP_MS);
    this.#lastMs = nowMs;
    this.now += elapsed;
    this.budget.begin(hasTime, elapsed);
    this.downloadProgress = undefined;
    return elapsed;
  }

  /** Hands each packet to `receive`, which returns false for one that is not of this match. */
  drain(receive: (from: string, packet: Uint8Array) => boolean): void {
    let left = MAX_PACKETS_PER_UPDATE;
    for (const { from, data } of this.options.transport.receive()) {
      try {
        if (!ArrayBuffer.isView(data) || !receive(from, data)) this.rejected.unrecognised++;
      } catch (error) {
        if (!(error instanceof DecodeError)) throw error;
        this.rejected.malformed++;
      }
      if (--left === 0) break;
    }
  }

  /** Counts a packet against a limit, and says whether to handle it. */
  allows(limit: RateLimit): boolean {
    const allowed = limit.tryTake(this.now);
    if (!allowed) this.rejected.excess++;
    return allowed;
  }

  /** Nearly everything is repeated until it is answered, so only a farewell needs the reliable lane. */
  send(to: string, message: Message, key: number, lane: Lane = 'unreliable'): void {
    this.options.transport.send(to, encodeMessage(message, key), lane);
  }

  /** The peers that the transport knows of, if it can tell. */
  discoverPeers(): string[] {
    return [...(this.options.transport.peers?.() ?? [])].slice(0, MAX_CONTACTS);
  }

  startDownload(topic: number, send: (want: Message) => void): Download {
    return new Download(++this.#downloadCount, topic, send, this.now);
  }

  continueDownload(download: Download): DownloadResult {
    const result = download.update(this.now);
    if (result.status === 'pending') this.downloadProgress = download.progress;
    return result;
  }

  refuse(refusal: Refusal): void {
    if (this.refusal) return;
    this.refusal = refusal;
    this.events.post('refused', refusal);
  }
}
