/** What went wrong, for a program to tell apart. */
export type RoomErrorKind =
  | 'unknown-room'
  | 'room-full'
  | 'server-unreachable'
  | 'ice-failed'
  | 'no-answer'
  | 'taken'
  | 'incompatible'
  | 'unsupported'
  | 'cancelled';

/** A failure to connect. Its message says the cause and the fix in words that a player can be shown. */
export class RoomError extends Error {
  override readonly name = 'RoomError';
  readonly kind: RoomErrorKind;
  /** For `server-unreachable`, the HTTP status with which the server refused: 401 for the token, 429 for a limit. */
  readonly status?: number;

  constructor(kind: RoomErrorKind, message: string, status?: number) {
    super(message);
    this.kind = kind;
    this.status = status;
  }
}

export function unreachable(server: URL, cause: string, status?: number): RoomError {
  const problem =
    status === undefined
      ? `can't be reached (${cause}). Check your connection, and that it is running.`
      : `did not let this page in (${cause}).${status === 429 || status >= 500 ? ' Try again in a moment.' : ''}`;
  return new RoomError('server-unreachable', `The signalling server at ${server.href} ${problem}`, status);
}

export function serverTooSlow(server: URL): RoomError {
  return unreachable(server, 'it took too long');
}

export function unknownRoom(code: string): RoomError {
  return new RoomError('unknown-room', `There is no room ${code}. Check the code, and that the host's page is open.`);
}

export function iceFailed(code: string): RoomError {
  return new RoomError(
    'ice-failed',
    `Room ${code} was found, but no connection to its host could be made (ICE failed). ` +
      'A firewall or router is in the way: try another network, or give the game a relay or a working TURN server.',
  );
}

export function noAnswer(code: string): RoomError {
  return new RoomError('no-answer', `The host of room ${code} does not answer. Its page may be asleep; try again.`);
}

export function noMatchmaking(server: URL): RoomError {
  return new RoomError(
    'unsupported',
    `The server at ${server.href} has no quick match or list of rooms. Those need a current "tickback serve".`,
  );
}

export function cancelled(): RoomError {
  return new RoomError('cancelled', 'The connection was cancelled.');
}
