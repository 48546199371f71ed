import { basename, resolve } from 'node:path';
import type { Module } from '../../compiler/syntax/symbols.js';
import { UsageError } from '../../host/errors.js';
import { describe } from '../../vm/values/type.js';
import { type Evaluator, type Expression, unboundIn } from './evaluate.js';
import type { Breakpoint, BreakpointRequest } from './protocol.js';
import type { Site } from './sites.js';
import type { Subject } from './subject.js';
import type { Call } from './tracer.js';

export interface Trigger {
  readonly id: number;
  readonly condition: Expression | undefined;
}

export class Breakpoints {
  readonly bySite = new Map<Site, Trigger[]>();
  private count = 0;

  constructor(
    private readonly subject: Subject,
    private readonly evaluator: Evaluator,
  ) {}

  /** Throws a `UsageError`. */
  add({ path, at, condition }: BreakpointRequest): Breakpoint {
    const sites = typeof at === 'number' ? this.onLine(this.moduleAt(path), at) : this.inFunction(at, path);
    const { module, line } = sites[0];
    const reachable = sites.filter((site) => this.subject.reachable.has(site));
    if (reachable.length === 0)
      throw new UsageError(`${module.source.path}:${line} is in code that the circuit never calls`);
    // A line may hold a loop or a closure, and the condition may name a variable that only these have.
    const problems: UsageError[] = [];
    const triggers = reachable.flatMap((site) => {
      try {
        return [{ site, condition: condition === undefined ? undefined : this.evaluator.compileAt(site, condition) }];
      } catch (thrown) {
        if (!(thrown instanceof UsageError)) throw thrown;
        problems.push(thrown);
        return [];
      }
    });
    if (triggers.length === 0) throw problems[0];
    const id = ++this.count;
    for (const { site, condition } of triggers)
      this.bySite.set(site, [...(this.bySite.get(site) ?? []), { id, condition }]);
    return { id, path: module.source.path, line, condition };
  }

  remove(id: number): void {
    for (const [site, triggers] of this.bySite) {
      const kept = triggers.filter((trigger) => trigger.id !== id);
      if (kept.length > 0) this.bySite.set(site, kept);
      else this.bySite.delete(site);
    }
  }

  /** A condition that faults stops the run too, and says so: passing on would look as if it never held. */
  hit(triggers: readonly Trigger[], call: Call): { breakpoint: number; detail?: string } | undefined {
    for (const { id, condition } of triggers) {
      if (condition && unboundIn(condition, call)) continue;
      try {
        const holds = condition === undefined || this.evaluator.run(condition, call.values);
        if (typeof holds !== 'boolean') throw new UsageError(`it gives ${describe(holds)}, not bool`);
        if (holds) return { breakpoint: id };
      } catch (thrown) {
        if (!(thrown instanceof UsageError)) throw thrown;
        return { breakpoint: id, detail: `its condition failed: ${thrown.message}` };
      }
    }
    return undefined;
  }

  private moduleAt(path: string | undefined): Module {
    const { modules } = this.subject;
    if (path === undefined) return modules[0];
    const exact = modules.find(({ source }) => resolve(source.path) === resolve(path) || source.id === path);
    const found = exact ? [exact] : modules.filter(({ source }) => basename(source.path) === path);
    if (found.length === 1) return found[0];
    const paths = (found.length > 0 ? found : modules).map(({ source }) => source.path).join(', ');
    throw new UsageError(`${path} is ${found.length > 0 ? 'any of' : "none of the program's files:"} ${paths}`);
  }

  /** Or on the next line that has any. */
  private onLine(module: Module, line: number): Site[] {
    const later = this.subject.sites.filter((site) => site.stops && site.module === module && site.line >= line);
    if (line < 1 || later.length === 0)
      throw new UsageError(`${module.source.path} has nothing to run ${line < 1 ? 'at' : 'from'} line ${line}`);
    const first = later.reduce((least, site) => Math.min(least, site.line), Infinity);
    return later.filter((site) => site.line === first);
  }

  private inFunction(name: string, path: string | undefined): Site[] {
    const module = path === undefined ? undefined : this.moduleAt(path);
    const first = this.subject.sites.find(
      (site) => 'name' in site.routine && site.routine.name.text === name && site.module === (module ?? site.module),
    );
    if (first === undefined)
      throw new UsageError(`${path ?? 'the program'} has no function \`${name}\` with a line to run`);
    return [first];
  }
}
