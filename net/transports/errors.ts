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

  constructor(kind: RoomErrorKind, message: string) {
    super(message);
    this.kind = kind;
  }
}

export function unreachable(server: URL, cause: string): RoomError {
  return new RoomError(
    'server-unreachable',
    `The signalling server at ${server.href} can't be reached (${cause}). Check your connection, and that it is running.`,
  );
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
      'A firewall or router is in the way: try another network, or give the game a working TURN server.',
  );
}

export function noAnswer(code: string): RoomError {
  return new RoomError('no-answer', `The host of room ${code} does not answer. Its page may be asleep; try again.`);
}

export function cancelled(): RoomError {
  return new RoomError('cancelled', 'The connection was cancelled.');
}
