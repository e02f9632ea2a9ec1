import { show } from '../../core/base/support/errors.ts';

/** 32 characters, without the 0, O, 1 and I that are misread. */
const ALPHABET = 'ABCDEFGHJKLMNPQRSTUVWXYZ23456789';
/** A thousand million codes: short enough to say aloud, and too many to find a room by guessing. */
const CODE_LENGTH = 6;
/** 100 bits. */
const TOKEN_LENGTH = 20;
const MAX_ID_LENGTH = 64;

function randomText(length: number): string {
  // Unlike randomUUID, this needs no secure context.
  return Array.from(crypto.getRandomValues(new Uint8Array(length)), (byte) => ALPHABET[byte & 31]).join('');
}

export const randomCode = (): string => randomText(CODE_LENGTH);

/** An id, a seed or a secret that nobody can guess. */
export const randomToken = (): string => randomText(TOKEN_LENGTH);

/** A code as somebody typed or pasted it, tidied; undefined if it can't be one. */
export function tidyCode(typed: string): string | undefined {
  if (typeof typed !== 'string') throw new TypeError(`a room code must be a string, not ${show(typed)}`);
  const code = typed.replace(/[\s#-]/g, '').toUpperCase();
  return /^[A-Z\d]{1,32}$/.test(code) ? code : undefined;
}

/** The id under which a room's host hears newcomers. Only one page can hold it, which is how a host is elected. */
export const doorOf = (code: string): string => `tickback-room-${code}`;

/** Whether PeerJS accepts this as an id. */
export function isPeerId(id: unknown): id is string {
  return typeof id === 'string' && id.length <= MAX_ID_LENGTH && /^[a-z\d]+([ _-][a-z\d]+)*$/i.test(id);
}
