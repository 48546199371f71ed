// `in_cidr` with a literal range. An address is some number of 128 bits for each string, with IPv4 in its mapped form
// as in the library, and a range is an interval of those numbers.
import type { Datum } from '../data.js';
import { textIn } from '../operations/operation.js';
import { and, atMost, attach, bool, implies, int, not, or, same, type Term } from '../smt/term.js';
import { boolean, type Sym } from '../values/symbolic.js';
import { constantText } from '../values/texts.js';
import { type LibraryCall, type LibrarySummary, opaque } from './summary.js';

interface Address {
  readonly isInvalid: Term;
  readonly number: Term;
  readonly isWrittenAsV6: Term;
}

const MAPPED = 0xffffn << 32n;

const text = (value: string): Datum => ({ kind: 'string', value });
const isBetween = (number: Term, low: bigint, count: bigint): Term =>
  and(atMost(int(low), number), atMost(number, int(low + count - 1n)));

function numberOf({ helper }: LibraryCall, address: string): bigint | 'raises' | undefined {
  const groups = helper('_read_address')([text(address)]);
  if (groups === 'raises' || groups?.kind !== 'array') return groups === 'raises' ? groups : undefined;
  return groups.items.reduce((all, group) => (all << 16n) + (group.kind === 'i64' ? group.value : 0n), 0n);
}

function spelled(number: bigint, isV6: boolean): string {
  const [count, bits] = isV6 ? [8, 16] : [4, 8];
  const parts = Array.from({ length: count }, (_, at) =>
    BigInt.asUintN(bits, number >> BigInt((count - 1 - at) * bits)),
  );
  return isV6 ? parts.map((part) => part.toString(16)).join(':') : parts.join('.');
}

function addressOf(call: LibraryCall, value: Sym): Address {
  const { universe } = call;
  return universe.onceForAll('address', [value], () => {
    const results = universe.resultsOf('net.address', [value]);
    const [isInvalid, isWrittenAsV6] = [results.holds('is invalid'), results.holds('has a colon')];
    const number = results.integer('number', 0n, 2n ** 128n - 1n);
    const anchors = [isInvalid, number];
    attach(anchors, or(isWrittenAsV6, isBetween(number, MAPPED, 2n ** 32n)));
    universe.identities.forLiterals(textIn(value), (literal, isIt) => {
      const known = numberOf(call, literal);
      if (known === 'raises') attach(anchors, implies(isIt, isInvalid));
      else if (known !== undefined)
        attach(
          anchors,
          implies(
            isIt,
            and(not(isInvalid), same(number, int(known)), same(isWrittenAsV6, bool(literal.includes(':')))),
          ),
        );
    });
    universe.common.spellings.push({
      text: textIn(value),
      spell: ({ model }) =>
        model.asked(isInvalid) === 0n ? [spelled(model.integer(number), model.holds(isWrittenAsV6))] : [],
    });
    return { isInvalid, number, isWrittenAsV6 };
  });
}

export const inCidr: LibrarySummary = (call, args) => {
  const range = constantText(textIn(args[1]));
  const [network, digits] = range?.split('/') ?? [];
  const low =
    range === undefined || typeof call.compute([text('0.0.0.0'), text(range)]) !== 'object'
      ? undefined
      : numberOf(call, network);
  if (typeof low !== 'bigint') return opaque(call, args);
  const width = network.includes(':') ? 128 : 32;
  const freeBits = width - Number(digits ?? width);
  const { isInvalid, number, isWrittenAsV6 } = addressOf(call, args[0]);
  const isInside = and(isBetween(number, low, 2n ** BigInt(freeBits)), or(bool(freeBits <= 32), isWrittenAsV6));
  return { result: boolean(isInside), raises: isInvalid };
};

export const isIp: LibrarySummary = (call, [address]) => ({ result: boolean(not(addressOf(call, address).isInvalid)) });
