// How the versions of an array share one JavaScript array, the "cells" of a `Store`. This is Baker's rerooting.
//
// The versions form a tree. The cells hold the contents of its root, and every other `Version` says "as the next one,
// but with this value in that cell". A write makes a new root. To use another version, the path from it to the root is
// reversed, one cell at a time, so a step back costs what the step forward did.
//
// Adding a cell at the end needs no new version, since no list looks at it yet. So the cells may go on past the part
// that a list uses, with values that mean nothing to it.
import type { Value } from './value.js';

export class Version {
  /** Null for the root. */
  next: Version | null = null;
  cell = 0;
  value: Value = 0;

  constructor(readonly store: Store) {}
}

export class Store {
  /** The list that may use the cells directly, because they are exactly its elements. */
  holder: { items: Value[] } | null = null;
  /** Work that lists with cells of their own would have been spared: in reversing paths, and in all else. */
  rerooting = 0;
  overhead = 0;
  /** Writes since a list last began to share the cells. */
  streak = 0;

  constructor(readonly cells: Value[]) {}
}

/** Makes a new root, so that the caller can change or remove the cell. */
export function branch(root: Version, cell: number): Version {
  root.cell = cell;
  root.value = root.store.cells[cell];
  return (root.next = new Version(root.store));
}

/** Makes the version the root, and gives the length of the path. */
export function reroot(version: Version): number {
  const { cells } = version.store;
  let length = 0;
  let previous: Version | null = null;
  let current = version;
  for (let next = current.next; next !== null; next = current.next, length++) {
    current.next = previous;
    previous = current;
    current = next;
  }
  current.next = previous;
  for (let next = current.next; next !== null; current = next, next = next.next) {
    const { cell } = next;
    current.cell = cell;
    // A cell that was removed comes back here.
    current.value = cell < cells.length ? cells[cell] : 0;
    cells[cell] = next.value;
    next.value = 0;
  }
  return length;
}

const GLANCE = 4;

/** The value of a cell, if the version is near enough to the root to tell without rerooting. */
export function glance(version: Version, cell: number): Value | undefined {
  for (let current = version, left = GLANCE; left >= 0; current = current.next, left--) {
    if (current.next === null) return current.store.cells[cell];
    if (current.cell === cell) return current.value;
  }
  return undefined;
}

/** A copy of `count` cells as the version has them. The store stays as it is. */
export function copyCells(version: Version, start: number, count: number): Value[] {
  const copy = version.store.cells.slice(start, start + count);
  while (copy.length < count) copy.push(0);
  const path: Version[] = [];
  for (let current = version; current.next !== null; current = current.next) {
    if (current.cell >= start && current.cell < start + count) path.push(current);
  }
  for (const { cell, value } of path.reverse()) copy[cell - start] = value;
  return copy;
}
