/** 32 characters, without the 0, O, 1 and I that are misread. */
const ALPHABET = 'ABCDEFGHJKLMNPQRSTUVWXYZ23456789';
/** 100 bits. */
const TOKEN_LENGTH = 20;
const MAX_ID_LENGTH = 64;

export function randomText(length: number): string {
  // Unlike randomUUID, this needs no secure context.
  return Array.from(crypto.getRandomValues(new Uint8Array(length)), (byte) => ALPHABET[byte & 31]).join('');
}

/** An id, a seed or a secret that nobody can guess. */
export const randomToken = (): string => randomText(TOKEN_LENGTH);

/** Whether a signalling server accepts this as an id. The rule is PeerJS's. */
export function isPeerId(id: unknown): id is string {
  return typeof id === 'string' && id.length <= MAX_ID_LENGTH && /^[a-z\d]+([ _-][a-z\d]+)*$/i.test(id);
}
