import { Follower } from '../joining/follower.ts';
import { decodeRun } from '../protocol/input-run.ts';
import type { MessageOf } from '../protocol/messages.ts';
import { REACH_FRAMES } from '../timeline/input-queue.ts';
import type { SpectatorSource } from './spectator-source.ts';

/** A follower whose frames are shown as it steps them, so that it can't wait for a checksum to find out that it is wrong. */
export class SpectatorFollower<State, Input> extends Follower<State, Input> {
  declare source: SpectatorSource | undefined;
  /** How far behind the download of its snapshot left it. */
  #firstFeed: { readonly stream: number; readonly lag: number } | undefined;

  /** Set for a referee, which never takes a snapshot. */
  isFromStart = false;

  followFromStart(): void {
    this.isFromStart = true;
    this.needsSnapshot = false;
  }

  override receiveFeed(feed: MessageOf<'feed'>): void {
    if (this.needsSnapshot || feed.stream !== this.nextPoll.stream) return;
    const lag = feed.head - this.timeline.present.frame;
    if (feed.stream !== this.#firstFeed?.stream) this.#firstFeed = { stream: feed.stream, lag: Math.max(0, lag) };
    // Much further behind, a new snapshot is quicker than the inputs.
    const isNear = this.isFromStart || lag <= this.#firstFeed.lag + REACH_FRAMES;
    if (isNear && this.#agreesWith(feed)) super.receiveFeed(feed);
    else this.needsSnapshot = true;
  }

  /** Takes the farewell of a peer other than its source, which may hold later frames than the source's did. */
  receiveFarewell(feed: MessageOf<'feed'>): void {
    if (!this.needsSnapshot && this.#agreesWith(feed)) this.takeInputs(feed);
  }

  /** Inputs that differ from those that it has are from the other side of a split. */
  #agreesWith({ start, inputs }: MessageOf<'feed'>): boolean {
    const { queues, layout, oldest } = this.timeline;
    return inputs.slice(0, queues.length).every((data, slot) => {
      const run = decodeRun(layout, data);
      return run.inputs.every((input, index) => {
        const frame = start + index;
        if (frame < oldest || frame >= queues[slot].end) return true;
        if (queues[slot].commandAt(frame)?.id !== run.commands[index]?.id) return false;
        const own = queues[slot].at(frame);
        return own && input ? layout.equal(own, input) : own === input;
      });
    });
  }
}
