// The two ends of a WebSocket, in memory: a browser's, and the one that `ws` gives a server.
import { EventEmitter } from 'node:events';
import { currentPage, HOP_MS, outsidePages } from './fake-page.ts';

export class ServerEnd extends EventEmitter {
  readonly OPEN = 1;
  readonly bufferedAmount = 0;
  readyState = 1;
  readonly client: FakeSocket;
  #held: (() => void)[] | undefined;

  constructor(client: FakeSocket) {
    super();
    this.client = client;
  }

  arrive(work: () => void) {
    if (this.#held) this.#held.push(work);
    else if (this.readyState === 1) work();
  }

  pause() {
    this.#held = [];
  }

  resume() {
    const held = this.#held;
    this.#held = undefined;
    for (const work of held) this.arrive(work);
  }

  send(data: string | Uint8Array) {
    const copy = typeof data === 'string' ? data : new Uint8Array(data).buffer;
    this.client.toPage(() => this.client.onmessage?.({ data: copy }));
  }

  ping() {
    this.client.toPage(() => this.client.toServer(() => this.emit('pong')));
  }

  close() {
    if (this.readyState !== 1) return;
    this.readyState = 3;
    this.client.toPage(() => {
      this.client.readyState = 3;
      this.client.onclose?.();
    });
    outsidePages(() => setTimeout(() => this.emit('close'), 0));
  }

  terminate() {
    this.close();
  }
}

export class FakeSocket {
  /** Set by the test's server. */
  static accept: (end: ServerEnd, url: URL) => void;
  /** Whether to lose this binary frame. */
  static loses = () => false;
  readonly page = currentPage();
  readonly bufferedAmount = 0;
  readyState = 0;
  onopen?: () => void;
  onclose?: () => void;
  onmessage?: (event: { data: unknown }) => void;
  readonly #end = new ServerEnd(this);
  #isCut = !this.page.hasNetwork;

  constructor(url: string) {
    this.page.events.on('crashed', () => this.close());
    this.page.events.on('moved', () => {
      this.#isCut = true;
    });
    this.toServer(() => {
      this.toPage(() => {
        this.readyState ||= 1;
        this.onopen?.();
      });
      FakeSocket.accept(this.#end, new URL(url));
    });
  }

  send(data: string | Uint8Array) {
    const [bytes, isBinary] = [Buffer.from(data), typeof data !== 'string'];
    if (!(isBinary && FakeSocket.loses())) this.toServer(() => this.#end.emit('message', bytes, isBinary));
  }

  close() {
    this.readyState = 3;
    this.toServer(() => this.#end.close());
  }

  toServer(work: () => void) {
    if (!this.#isCut) outsidePages(() => setTimeout(() => this.#end.arrive(work), HOP_MS));
  }

  toPage(work: () => void) {
    if (!this.#isCut) this.page.later(HOP_MS, work);
  }
}
