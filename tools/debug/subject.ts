// The program that is debugged: compiled a second time, from the same sources, with marks that become probes.
import { emitProgram } from '../../compiler/emit/emit.js';
import { Plan } from '../../compiler/emit/plan.js';
import { loadProgram } from '../../compiler/modules/load.js';
import type { CompileOptions, SourceInput } from '../../compiler/options.js';
import { resolveProgram } from '../../compiler/resolve/resolve.js';
import type { Module } from '../../compiler/syntax/symbols.js';
import { loadBir, type ShapeRegistry } from '../../vm/bir/load.js';
import type { Circuit, Program } from '../../vm/bir/program.js';
import { addProbes, copySteps, type Listener } from './probes.js';
import { markSites, type Site } from './sites.js';
import type { Tracer } from './tracer.js';

export class Subject implements Listener {
  tracer: Tracer | undefined = undefined;
  readonly circuit: Circuit;
  /** Those that can be stepped through, the entry file first. */
  readonly modules: readonly Module[];
  readonly sites: Site[] = [];
  /** The sites of the functions that the circuit can reach. */
  readonly reachable: ReadonlySet<Site>;
  /** An expression must name and represent each struct and enum as the run does. */
  readonly plan = new Plan();
  readonly registry: ShapeRegistry = new Map();

  /** `file` compiles without errors under these options, and has a circuit. `isOwn` picks the user's files by id. */
  constructor(file: SourceInput, { read, extraInputs }: CompileOptions, isOwn: (id: string) => boolean) {
    const { program } = loadProgram(file, read);
    resolveProgram(program, extraInputs);
    const plain = loadBir(emitProgram(program));
    this.modules = program.modules.filter(({ source }) => isOwn(source.id)).reverse();
    for (const module of this.modules) markSites(module, this.sites, module === program.entry);
    const marked: Program = loadBir(emitProgram(program, {}, this.plan), this.registry);
    // Expressions take values from the run, but the run never takes one from them.
    Object.assign(marked, { exchangesValues: false });
    marked.functions.forEach((fn, index) => copySteps(plain.functions[index], fn));
    this.reachable = new Set(marked.functions.flatMap((fn) => addProbes(fn, this.sites, this)));
    this.circuit = marked.circuit as Circuit;
  }
}
