/** First in, first out. `Array.shift` would move every element of a long array. */
export class Queue<T> {
  private back: T[] = [];
  /** Reversed. */
  private front: T[] = [];

  add(item: T): void {
    this.back.push(item);
  }

  take(): T | undefined {
    if (this.front.length === 0) [this.front, this.back] = [this.back.reverse(), this.front];
    return this.front.pop();
  }

  get isEmpty(): boolean {
    return this.front.length + this.back.length === 0;
  }
}
