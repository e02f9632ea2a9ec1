import { show } from '../../core/base/support/errors.ts';
import { randomText } from '../wire/ids.ts';

/** A thousand million codes: short enough to say aloud, and too many to find a room by guessing. */
const CODE_LENGTH = 6;

export const randomCode = (): string => randomText(CODE_LENGTH);

/** A code as somebody typed or pasted it, tidied; undefined if it can't be one. */
export function tidyCode(typed: string): string | undefined {
  if (typeof typed !== 'string') throw new TypeError(`a room code must be a string, not ${show(typed)}`);
  const code = typed.replace(/[\s#-]/g, '').toUpperCase();
  return /^[A-Z\d]{1,32}$/.test(code) ? code : undefined;
}
