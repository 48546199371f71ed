// The constants that one run has computed. The program notes only where each stands, so the values go with the run.
import type { Shape } from './record.js';
import type { Value } from './value.js';

export class ConstantValues {
  private readonly shapes: Shape[] = [];
  private readonly values: Value[] = [];
  /** For when another run of the same program has changed the note since. */
  private readonly places = new Map<Shape, number>();

  /** `shape` is that of the constant's function. */
  get(shape: Shape): Value | undefined {
    if (this.shapes[shape.constantPlace] !== shape) {
      const place = this.places.get(shape);
      if (place === undefined) return undefined;
      shape.constantPlace = place;
    }
    return this.values[shape.constantPlace];
  }

  keep(shape: Shape, value: Value): void {
    this.places.set(shape, (shape.constantPlace = this.shapes.length));
    this.shapes.push(shape);
    this.values.push(value);
  }
}
