// What is known about each variable of a frame, as a persistent tree. A branch copies nothing, and a merge visits only
// the parts that differ, so a function with thousands of variables and branches is still checked in near-linear time.
const BITS = 4;
const MASK = (1 << BITS) - 1;

type Node<T> = readonly (Node<T> | T | undefined)[];

/** Gives the same for `(x, x)` as `x`. Undefined stands for an empty slot. */
type Merge<T> = (a: T | undefined, b: T | undefined) => T | undefined;

const EMPTY: Node<never> = [];

function written<T>(node: Node<T>, shift: number, index: number, value: T): Node<T> {
  const at = (index >> shift) & MASK;
  const copy = node.slice();
  copy[at] = shift === 0 ? value : written((node[at] ?? EMPTY) as Node<T>, shift - BITS, index, value);
  return copy;
}

function merged<T>(a: Node<T>, b: Node<T>, shift: number, merge: Merge<T>): Node<T> {
  let copy: (Node<T> | T | undefined)[] | null = null;
  for (let at = Math.max(a.length, b.length) - 1; at >= 0; at--) {
    if (a[at] === b[at]) continue;
    const both =
      shift === 0
        ? merge(a[at] as T | undefined, b[at] as T | undefined)
        : merged((a[at] ?? EMPTY) as Node<T>, (b[at] ?? EMPTY) as Node<T>, shift - BITS, merge);
    if (both !== (a[at] ?? (shift === 0 ? undefined : EMPTY))) (copy ??= a.slice())[at] = both;
  }
  return copy ?? a;
}

export class Slots<T> {
  private constructor(
    private readonly root: Node<T>,
    private readonly shift: number,
  ) {}

  static empty<T>(count: number): Slots<T> {
    let shift = 0;
    while (count > 1 << (shift + BITS)) shift += BITS;
    return new Slots<T>(EMPTY, shift);
  }

  get(index: number): T | undefined {
    let node = this.root;
    for (let shift = this.shift; shift > 0; shift -= BITS) node = (node[(index >> shift) & MASK] ?? EMPTY) as Node<T>;
    return node[index & MASK] as T | undefined;
  }

  with(index: number, value: T): Slots<T> {
    return this.get(index) === value ? this : new Slots(written(this.root, this.shift, index, value), this.shift);
  }

  /** Gives this very object if no slot changes. */
  merge(other: Slots<T>, merge: Merge<T>): Slots<T> {
    const root = this.root === other.root ? this.root : merged(this.root, other.root, this.shift, merge);
    return root === this.root ? this : new Slots(root, this.shift);
  }
}
