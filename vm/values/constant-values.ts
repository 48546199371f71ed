// The constants that one run has computed. The program notes only where each stands, so the values go with the run.
import type { Shape } from './record.js';
import type { Value } from './value.js';

/** Up to this many constants, a search is sooner done than a table is made. */
const FEW = 16;

export class ConstantValues {
  private readonly shapes: Shape[] = [];
  private readonly values: Value[] = [];
  /** For when another run of the same program has changed the note since. */
  private places: Map<Shape, number> | undefined = undefined;

  /** `shape` is that of the constant's function. */
  get(shape: Shape): Value | undefined {
    if (this.shapes[shape.constantPlace] !== shape) {
      const place = this.places === undefined ? this.shapes.indexOf(shape) : (this.places.get(shape) ?? -1);
      if (place < 0) return undefined;
      shape.constantPlace = place;
    }
    return this.values[shape.constantPlace];
  }

  keep(shape: Shape, value: Value): void {
    shape.constantPlace = this.shapes.length;
    if (this.shapes.length === FEW) this.places = new Map(this.shapes.map((each, place) => [each, place]));
    this.places?.set(shape, shape.constantPlace);
    this.shapes.push(shape);
    this.values.push(value);
  }
}
