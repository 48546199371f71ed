// The REPL without its terminal: it takes entries one by one, and keeps what they define and bind. An entry is never
// run again; later entries get the values of its variables. An entry that fails leaves the scope as it was.
import stringWidth from 'string-width';
import { type Diagnostic, diagnosticJson } from '../../compiler/diagnostics/diagnostic.js';
import { renderDiagnostics } from '../../compiler/diagnostics/render.js';
import { shorten } from '../testing/difference.js';
import { loadBir, type ShapeRegistry } from '../../vm/bir/load.js';
import type { Circuit } from '../../vm/bir/program.js';
import { faultReport } from '../../vm/fault-report.js';
import { Fault, type Frame } from '../../vm/fault.js';
import type { Host } from '../../vm/host.js';
import type { Limits } from '../../vm/limits.js';
import { runCircuit } from '../../vm/run.js';
import { equal } from '../../vm/values/equal.js';
import { type Rec, slotsOf, UNIT } from '../../vm/values/record.js';
import type { Value } from '../../vm/values/value.js';
import { UsageError } from '../../host/errors.js';
import { runCommand } from './commands.js';
import type { Composition } from './composition.js';
import { CIRCUIT, Draft } from './draft.js';
import { type Entry, namesIn, readEntry } from './entry.js';
import { layOut } from './layout.js';
import { errorReply, printableLines, Rejection, type Reply } from './reply.js';
import type { Step } from './save.js';
import { declares, describedIn, type Description, emptyScope, type Variable } from './scope.js';
import { MAX_VALUE_TEXT, showValue } from './show-value.js';
import { typeOfValue } from './value-type.js';

export interface SessionOptions {
  host: Host;
  /** For each entry. */
  limits: Limits;
  color: boolean;
}

/** Holds the value of the last expression. */
const LAST = '_';

export class Session {
  scope = emptyScope();
  /** The entries that have run, for `:save`. */
  steps: Step[] = [];
  /** What `:save` has written, by path. */
  readonly saved = new Map<string, string>();
  /** The width to which values are indented. */
  columns = Infinity;
  private count = 0;
  private readonly registry: ShapeRegistry = new Map();
  private readonly fileNumbers = new Map<string, number>();
  /** By path. A function value can fault long after the entry that made it. */
  private readonly compositions = new Map<string, Composition>();

  constructor(readonly options: SessionOptions) {}

  /** Answers one entry or command. */
  submit(text: string): Reply {
    this.count++;
    try {
      if (text.trimStart().startsWith(':')) return runCommand(this, text.trim());
      const word = this.commandWord(text);
      if (word !== undefined) return runCommand(this, word);
      const draft = this.draft(text);
      const reply = this.run(draft);
      // Silence would look like a pass.
      const skipsTest = reply.kind === 'done' && draft.entry.items.some(({ kind }) => kind === 'test');
      return skipsTest ? { kind: 'text', text: 'a test block is not run here; `brikc test FILE` runs it' } : reply;
    } catch (thrown) {
      if (thrown instanceof Rejection) return this.rejected(thrown.diagnostics);
      if (thrown instanceof UsageError) return errorReply(thrown.message);
      return errorReply(`internal error: ${(thrown as Error | Fault).message}`);
    }
  }

  /** The command that a bare `exit` or `help` stands for, unless the user has given the word a meaning. */
  private commandWord(text: string): string | undefined {
    const [, word] = /^\s*(exit|quit|help)(?:\(\))?\s*;?\s*$/.exec(text) ?? [];
    if (word === undefined || this.scope.variables.has(word) || this.scope.definitions.has(word)) return undefined;
    return word === 'help' ? ':help' : ':quit';
  }

  draft(entry: string | Entry, scope = this.scope): Draft {
    const read = typeof entry === 'string' ? readEntry(`<${this.count}>`, entry) : entry;
    return new Draft(read, scope, `<entry ${this.count}>`);
  }

  render(diagnostics: readonly Diagnostic[]): string {
    return renderDiagnostics(diagnostics, { color: this.options.color, width: stringWidth }).trimEnd();
  }

  /** With `isTimed`, the reply also says what the run took, without compiling. */
  run(draft: Draft, isTimed = false): Reply {
    const { composition, bir, inputs, bound, unsure } = draft.compile(this.fileNumbers);
    const circuit = loadBir(bir, this.registry).circuit as Circuit;
    this.compositions.set(composition.path, composition);
    const { host, limits } = this.options;
    let started = 0;
    const start = (): Value[] => {
      started = host.gauges.now();
      return inputs.map(({ value }) => value);
    };
    const outcome = runCircuit(circuit, start, { host, limits }, (value) => value);
    const cost = { milliseconds: Number((host.gauges.now() - started).toFixed(3)), steps: outcome.steps };
    if (outcome.kind === 'fault') return this.faulted(outcome.fault);

    // After an OUTPUT of the user's own, the entry's variables are gone with its circuit.
    this.scope = draft.scope;
    if (outcome.kind !== 'output') return { kind: 'text', text: `exit status ${outcome.status}` };
    const reachedEnd = outcome.place.file === composition.path && composition.locateLine(outcome.place.line) === null;
    const [value, ...values] = reachedEnd ? slotsOf(outcome.value as Rec) : [outcome.value];
    const type = this.typeOf(value, () => (reachedEnd && draft.entry.value ? draft.inferType() : 'any'));
    values.forEach((each, index) => {
      const name = bound[index];
      if (!unsure.has(name) || !equal(each, UNIT)) this.bind(name, each, makerOf(draft, name));
    });
    const isShown = type !== '()' || ['name', 'tuple'].includes(draft.entry.value?.kind ?? '');
    if (isShown) this.bind(LAST, value, null, type);
    if (reachedEnd) this.steps.push({ entry: draft.entry, scope: draft.scope, isShown, bound });
    const shown = showValue(value);
    const lines = isShown ? [layOut(value, type, this.columns)] : [];
    if (isTimed) lines.push(`${cost.milliseconds} ms, ${cost.steps} steps`);
    if (lines.length === 0) return { kind: 'done', text: '' };
    return { kind: 'value', value: shown, type, ...(isTimed && cost), text: lines.join('\n') };
  }

  /** A function value does not carry its signature, so that is inferred where it can be. */
  private typeOf(value: Value, infer: () => string): string {
    const type = typeOfValue(value);
    try {
      const inferred = /\bfunction\b/.test(type) ? infer() : type;
      return inferred.includes('fn(') ? inferred : type;
    } catch (thrown) {
      if (thrown instanceof Rejection) return type;
      throw thrown;
    }
  }

  private bind(name: string, value: Value, maker: Description | null, type?: string): void {
    const { scope } = this;
    const declared = new Set<string>();
    const annotation = typeOfValue(value, (each, shape) => {
      const isKnown = declares(scope.definitions.get(each), shape);
      if (isKnown) declared.add(each);
      return isKnown;
    });
    const variable: Variable = {
      value,
      type: '',
      annotation: describedIn(scope, annotation, [...declared]),
      maker: /\bfunction\b/.test(annotation) ? maker : null,
    };
    const variables = new Map(scope.variables);
    variables.delete(name);
    this.scope = { ...scope, variables: variables.set(name, variable) };
    variable.type = type ?? this.typeOf(value, () => this.draft(name).inferType());
  }

  private rejected(diagnostics: Diagnostic[]): Reply {
    const [{ message }] = diagnostics;
    return { kind: 'error', message, diagnostics: diagnostics.map(diagnosticJson), text: this.render(diagnostics) };
  }

  private faulted({ code, message, stack }: Fault): Reply {
    const fault = new Fault(code, shorten(message, MAX_VALUE_TEXT));
    const places = new Map<string, Pick<Frame, 'file' | 'line'> | null>();
    for (const { name, file, line } of stack) {
      const key = `${file}:${line}`;
      const composition = this.compositions.get(file);
      if (!places.has(key)) places.set(key, composition ? composition.locateLine(line) : { file, line });
      const place = places.get(key);
      if (place) fault.stack.push({ name, ...place });
    }
    const report = faultReport(fault).trimEnd();
    const text = fault.stack.length === 1 && fault.stack[0].name === CIRCUIT ? report.replace(/\n.*$/, '') : report;
    if (code === 'F_LIMIT' && this.options.host.gauges.cancelled?.())
      return { kind: 'interrupted', text: printableLines(text.replace(/^.*/, 'interrupted')) };
    return { kind: 'fault', code, message: fault.message, stack: fault.stack, text: printableLines(text) };
  }
}

/** The expression that the entry binds to `name`, if that is all that the entry does. */
function makerOf({ entry, scope }: Draft, name: string): Description | null {
  const [only, ...others] = entry.statements;
  if (only?.kind !== 'let' || only.pattern.kind !== 'name' || only.pattern.path.name.text !== name) return null;
  if (others.length > 0) return null;
  return describedIn(scope, entry.source.textOf(only.value), namesIn(entry.source, only.value));
}
