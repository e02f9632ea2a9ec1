import fc from 'fast-check';

const word = fc.nat(0xffffffff);
/** Mostly small, so that it often names a frame or an epoch that matters. */
const whole = fc.oneof(fc.nat(1), fc.nat(2), fc.nat(120), fc.maxSafeNat());
const bytes = fc.uint8Array({ maxLength: 20 });
const text = fc.oneof(fc.constantFrom('', 'a', 'b', 'c', '__proto__'), fc.string({ unit: 'binary', maxLength: 20 }));
const mask = fc.oneof(fc.nat(7), fc.nat(255));

/** Any message that can be written, in a match of this many slots. */
export function anyMessage(slots) {
  const each = (item) => fc.array(item, { minLength: slots, maxLength: slots });
  const joiner = fc.option(fc.record({ id: text, key: text, nonce: word }), { nil: undefined, freq: 2 });
  const bodies = {
    hello: { version: whole, nonce: word, echo: word, greeting: bytes },
    goodbye: { moved: fc.boolean(), packet: fc.option(bytes, { nil: undefined }) },
    forward: { slot: fc.nat(7), arrived: fc.boolean(), asking: fc.boolean(), packet: bytes },
    vote: {
      epoch: fc.nat(1),
      decided: fc.boolean(),
      leavers: mask,
      saidGoodbye: mask,
      ends: each(whole),
      joiners: each(joiner),
      start: whole,
    },
    relay: { epoch: whole, slot: fc.nat(7), start: whole, inputs: bytes },
    probe: {
      ...{ matchProof: word, keyProof: word, senderProof: word, isReply: fc.boolean() },
      ...{ token: word, epoch: whole, members: each(word), heard: mask },
    },
    verdict: { verdict: fc.constantFrom('accepted', 'key', 'full', 'denied', 'start', 'seated'), contacts: each(text) },
    want: { transfer: whole, topic: whole, askedAt: whole, chunks: each(whole) },
    chunk: { transfer: whole, size: whole, askedAt: whole, heldMs: whole, index: whole, data: bytes },
    poll: { stream: whole, askedAt: whole, frame: whole, standby: fc.boolean(), playersHash: word },
    feed: {
      ...{ stream: fc.nat(2), askedAt: whole, status: fc.constantFrom('live', 'lost', 'crowded', 'leaving', 'over') },
      ...{ hops: fc.nat(15), head: whole, start: whole, inputs: each(bytes), frame: whole, checksum: word },
      players: fc.option(each(text), { nil: undefined }),
    },
    ready: { roundTripMs: whole, slackFrames: whole },
  };
  const kinds = Object.entries(bodies).map(([kind, body]) => fc.record({ kind: fc.constant(kind), ...body }));
  return fc.oneof(...kinds, kinds[3], kinds[3]);
}
