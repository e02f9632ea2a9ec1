// The tags of each kind of value. They are part of the replay format and of the protocol.
// This file imports nothing, so that bundlers can inline the numbers.

// What a hash mixes in before a value
export const INTEGER_MIX = 1;
export const DOUBLE_MIX = 2;
export const TEXT_MIX = 3;
export const LIST_MIX = 4;
export const OBJECT_MIX = 5;
export const NULL_MIX = 6;
export const TRUE_MIX = 7;
export const FALSE_MIX = 8;
export const UNDEFINED_MIX = 9;

// What is written before a value
export const INTEGER_TAG = 0;
export const TEXT_TAG = 1;
export const LIST_TAG = 2;
export const OBJECT_TAG = 3;
export const BOOLEAN_TAG = 4;
export const NULL_TAG = 5;
export const DOUBLE_TAG = 6;
export const UNDEFINED_TAG = 7;
export const TAG_BITS = 3;
