import type { Snapshot } from '../../core/base/state/snapshot.ts';
import { requireInteger } from '../../core/base/support/checks.ts';
import type { Game } from '../../core/simulation/game/game.ts';
import { PeerContext } from '../peer/peer-context.ts';
import { Pace } from '../timeline/pace.ts';
import type { InputStatus, PeerOptions, Refusal, SessionEvents } from './session-types.ts';

/** What is read from a session and from a spectator alike. */
export abstract class PeerBase<State, Input> {
  readonly game: Game<State, Input>;
  readonly seed: string;
  readonly settings: unknown;
  readonly playerCount: number;
  protected readonly context: PeerContext<State, Input>;
  protected readonly pace: Pace;
  protected closed = false;

  constructor(options: PeerOptions<State, Input>) {
    this.context = new PeerContext(options);
    this.game = options.game;
    this.seed = options.seed;
    this.settings = this.context.settings;
    this.playerCount = options.players.length;
    this.pace = new Pace(options.game.rate);
  }

  get frame(): number {
    return this.context.timeline.present.frame;
  }

  get state(): State {
    return this.context.timeline.present.state;
  }

  get previousState(): State {
    return this.context.timeline.previousState;
  }

  get alpha(): number {
    return this.pace.alpha(this.frame);
  }

  get confirmedSnapshot(): Snapshot<State> {
    return this.context.timeline.confirmed;
  }

  get confirmedFrame(): number {
    return this.confirmedSnapshot.frame;
  }

  get confirmedState(): State {
    return this.confirmedSnapshot.state;
  }

  get refusal(): Refusal | undefined {
    return this.context.refusal;
  }

  inputStatus(player: number): InputStatus {
    return this.context.timeline.inputStatus(requireInteger('a player', player, 0, this.playerCount - 1));
  }

  on<Name extends keyof SessionEvents<State, Input>>(
    name: Name,
    listener: (detail: SessionEvents<State, Input>[Name]) => void,
  ): () => void {
    return this.context.events.on(name, listener);
  }
}
