import { Plan } from './plan.js';
import type { EnumDecl, StructDecl } from '../syntax/ast.js';

/**
 * For programs that exchange values. BIR tells apart two types of one name by a number, which is normally given in
 * order of mention. Here it is that of the declaring file, and so the same in all programs that share `fileNumbers`.
 */
export class SharedPlan extends Plan {
  /** The types of the file at `plainPath` get no number. */
  constructor(
    private readonly fileNumbers: Map<string, number>,
    private readonly plainPath?: string,
  ) {
    super();
  }

  override type(decl: StructDecl | EnumDecl): string {
    const { source, name } = decl;
    if (source.path === this.plainPath) return super.type(decl);
    const number = this.fileNumbers.get(source.path) ?? this.fileNumbers.size + 2;
    this.fileNumbers.set(source.path, number);
    return this.types.nameOf(decl, `${name.text}#${number}`);
  }
}
