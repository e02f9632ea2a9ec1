import { show } from '../../../core/base/support/errors.ts';
import { SERVICE_VERSION } from '../../wire/signalling.ts';
import { type ConnectOptions, chooseServer } from '../connect-options.ts';
import { unreachable } from '../errors.ts';

/** The PeerJS whose messages go over the socket. A hosted PeerServer may ask. */
const PEERJS_VERSION = '1.5.5';
const MAX_CAUSE_LENGTH = 100;

/** Node has no WebSocket of its own before version 22. */
async function webSocketClass(): Promise<typeof WebSocket> {
  return globalThis.WebSocket ?? ((await import('ws')).default as unknown as typeof WebSocket);
}

/** A signalling server's address, and the token that lets this page in. */
export class SignallingServer {
  readonly url: URL;
  private readonly token: ConnectOptions['token'];

  /** Of several servers, `name` picks one. */
  constructor({ server, token }: ConnectOptions, name: string) {
    this.url = chooseServer(server, name);
    this.token = token;
  }

  /** Undefined if the server has no such file, as a plain PeerServer has none. Any other failure rejects. */
  async fetchJson(file: string, query: Record<string, string> = {}): Promise<object | undefined> {
    const response = await fetch(await this.urlOf(file, query)).catch(() => {
      const isMixed = globalThis.location?.protocol === 'https:' && this.url.protocol === 'http:';
      throw unreachable(this.url, isMixed ? 'an https page needs an https server' : 'the request failed');
    });
    const { ok, status } = response;
    if (status === 404) return undefined;
    if (!ok) {
      // A Tickback server gives its reason in a line of text. A proxy gives a page of HTML.
      const text = await response.text().catch(() => '');
      const isReason = text !== '' && text.length <= MAX_CAUSE_LENGTH && !text.includes('<');
      throw unreachable(this.url, isReason ? text : `status ${status}`, status);
    }
    const body: unknown = await response.json().catch(() => undefined);
    if (typeof body === 'object' && body !== null) return body;
    throw unreachable(this.url, `its ${file} is not JSON`);
  }

  async openSocket(id: string, secret: string, room: string | undefined): Promise<WebSocket> {
    const key = this.url.searchParams.get('key') ?? 'peerjs';
    const query = { key, id, token: secret, version: PEERJS_VERSION, tickback: `${SERVICE_VERSION}` };
    const [url, Socket] = await Promise.all([
      this.urlOf('peerjs', { ...query, ...(room && { room }) }),
      webSocketClass(),
    ]);
    try {
      return Object.assign(new Socket(url.replace(/^http/, 'ws')), { binaryType: 'arraybuffer' as const });
    } catch {
      // The browser's own message would repeat the URL, with the token.
      throw unreachable(this.url, 'the browser refused the socket; an https page needs an https server');
    }
  }

  private async urlOf(file: string, query: Record<string, string>): Promise<string> {
    const auth = typeof this.token === 'function' ? await this.token() : this.token;
    if (auth !== undefined && typeof auth !== 'string')
      throw new TypeError(`token must be a string, or a function that gives one, not ${show(auth)}`);
    const url = new URL(file, this.url);
    url.search = new URLSearchParams({ ...query, ...(auth && { auth }) }).toString();
    return url.href;
  }
}
