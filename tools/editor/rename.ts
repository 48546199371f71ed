// Renames a thing in all files, or refuses. The rules of scope are not repeated here: the edits are tried on copies,
// the compiler resolves those, and every name must then stand for what it stood for before, with no new error.
import { type Diagnostic, type Edit, isError } from '../../compiler/diagnostics/diagnostic.js';
import { builtinsOf } from '../../compiler/modules/library.js';
import { PRIMITIVES } from '../../compiler/resolve/namespace.js';
import { isMonomerNumber } from '../../compiler/syntax/expressions.js';
import type { Source, Span } from '../../compiler/syntax/source.js';
import { KEYWORDS } from '../../compiler/syntax/tokens.js';
import { applyEdits } from '../fix/fix.js';
import type { Mention } from './names.js';
import { placeOf, Project, Refusal } from './project.js';
import { AnalysedFile, type Identity } from './references.js';
import { requireKnownReceivers, requireNoOutsideData, requireSameResponse, requireUnlisted } from './rename-members.js';

export interface FileEdits {
  source: Source;
  /** In text order. */
  edits: Edit[];
}

interface Target extends Identity {
  home: string;
  mention: Mention;
  name: string;
}

/** Why the name is not the program's to choose, if it is not. */
function whyFixed({ named, span }: Mention, { source, names }: AnalysedFile): string | null {
  if (named.kind === 'module' && source.textOf(span).endsWith('"')) return 'it is the path of a file';
  if (named.kind === 'function' && named.isExtern) return 'the host supplies it by that name';
  if (named.kind !== 'variable') return null;
  const { items, circuit } = names.module.tree;
  const isSelf = items.some((item) => item.kind === 'type' && item.frame?.parameters.includes(named));
  if (isSelf || named.role === 'result') return 'the language gives it that name';
  if (circuit?.frame?.parameters.includes(named)) return 'it is an input of the circuit, which is given by name';
  const isExtern = items.some(
    (item) => item.kind === 'function' && item.isExtern && item.frame?.parameters.includes(named),
  );
  return isExtern ? 'it is a parameter of an `extern fn`, which the host may know by name' : null;
}

function targetAt(project: Project, path: string, offset: number): Target {
  const file = new AnalysedFile(project, path, true);
  const mention = file.names.mentionAt(offset);
  if (!mention) {
    const read = file.names.fieldReads.find(({ name }) => name.start <= offset && offset <= name.end);
    throw new Refusal(
      read
        ? `\`.${read.name.text}\` is not known to be a field of a struct here`
        : 'there is no name here that is declared in the program',
    );
  }
  const name = file.source.textOf(mention.span);
  const { home, ...identity } = file.identify(mention);
  const isBuiltIn = ['builtin', 'monomer', 'primitive'].includes(mention.named.kind);
  const reason = whyFixed(mention, file);
  if (reason === null && home !== null) return { ...identity, home, mention, name };
  throw new Refusal(
    `cannot rename \`${name}\`: ${reason ?? (isBuiltIn ? 'it is built in' : 'it belongs to the library')}`,
  );
}

/** The name that a rename at `offset` would change. Throws a `Refusal`. */
export function renamableAt(project: Project, path: string, offset: number): Span {
  return targetAt(project, path, offset).mention.span;
}

function requireValid(name: string): void {
  if (!/^[A-Za-z_]\w*$/.test(name) || name === '_') {
    throw new Refusal(`\`${name}\` is not a name, which has ASCII letters, digits and \`_\`, and no digit first`);
  }
  if ((KEYWORDS as readonly string[]).includes(name)) throw new Refusal(`\`${name}\` is a reserved word`);
  if (isMonomerNumber(name)) throw new Refusal(`\`${name}\` is the number of a monomer`);
}

/** An item may hide these, but a call written later would then not reach what its author expects. */
function requireUnclaimed({ names: { module } }: AnalysedFile, name: string): void {
  if (builtinsOf(module).offered.has(name) || PRIMITIVES.has(name)) throw new Refusal(`\`${name}\` is a built-in name`);
  const through = module.imported.get(name)?.[0].through;
  if (through) throw new Refusal(`\`${name}\` is imported already, from "${through.path.value}"`);
}

function described({ source, span, message }: Diagnostic): string {
  return `${placeOf(source, span)}: ${message}`;
}

function errorsOf({ analysis }: AnalysedFile): Diagnostic[] {
  return analysis.diagnostics.filter(isError);
}

/** Other errors leave every mention in sight. Without types, though, no field can be followed. */
function requireReadable(file: AnalysedFile, { name, mention }: Target): void {
  if (file.analysis.checked) return;
  const hides = ({ code, source, span }: Diagnostic): boolean =>
    mention.named.kind === 'field' ||
    !['E_UNKNOWN_NAME', 'E_ARITY'].includes(code) ||
    source.textOf(span).split(/\W+/).includes(name);
  const error = errorsOf(file).find(hides);
  if (error) throw new Refusal(`an error may hide a use of \`${name}\`, so correct it first: ${described(error)}`);
}

function editsIn(file: AnalysedFile, { key, name, mention }: Target, newName: string): Edit[] {
  const fields = file.names.structLiterals.flatMap((literal) => literal.fields);
  const shorthands = new Set(
    fields.filter((each) => each.name.start === each.value.start).map(({ value }) => value.start),
  );
  const spelledOut = mention.named.kind === 'field' ? `${newName}: ${name}` : `${name}: ${newName}`;
  return file
    .mentionsOf(key)
    .map(({ span: { start, end } }) => ({ start, end, text: shorthands.has(start) ? spelledOut : newName }));
}

function requireNoNewError(before: AnalysedFile, after: AnalysedFile, newName: string): void {
  // A rename moves nothing to another line.
  const keyOf = ({ code, source, span }: Diagnostic): string => `${code} ${source.lineAt(span.start)} ${source.path}`;
  const known = new Set(errorsOf(before).map(keyOf));
  const error = errorsOf(after).find((each) => !known.has(keyOf(each)));
  if (error) throw new Refusal(`the name \`${newName}\` would cause an error: ${described(error)}`);
}

/** Two mentions must mean the same thing afterwards exactly if they did before. */
function requireSameBindings(before: AnalysedFile[], after: AnalysedFile[], newName: string): void {
  const [forwards, backwards] = [new Map<string, string>(), new Map<string, string>()];
  for (const [index, old] of before.entries()) {
    const renamed = after[index];
    const clash = (source: Source, span: Span): Refusal =>
      new Refusal(
        `the name would clash with another \`${newName}\`, and change the meaning of ${placeOf(source, span)}`,
      );
    for (const [at, mention] of renamed.names.mentions.entries()) {
      const counterpart = old.names.mentions.at(at);
      if (!counterpart) throw clash(renamed.source, mention.span);
      const [was, is] = [old.identify(counterpart).key, renamed.identify(mention).key];
      if ((forwards.get(was) ?? is) !== is || (backwards.get(is) ?? was) !== was)
        throw clash(renamed.source, mention.span);
      forwards.set(was, is);
      backwards.set(is, was);
    }
    const lost = old.names.mentions.at(renamed.names.mentions.length);
    if (lost) throw clash(old.source, lost.span);
  }
}

/** The files whose meaning the rename could touch, the declaring one first. */
function concerned(project: Project, { home, isLocal, name, mention }: Target, newName: string): string[] {
  if (isLocal) return [home];
  const dependents = project.dependentsOf(home);
  // A file can pass a value on, or a name with `pub import`, without spelling either.
  if (mention.named.kind === 'field' || mention.named.kind === 'variant') return dependents;
  return dependents.filter((path) => [name, newName, 'pub'].some((word) => project.spells(path, word)));
}

/** Throws a `Refusal`. */
export function renameAt(project: Project, path: string, offset: number, newName: string): FileEdits[] {
  const target = targetAt(project, path, offset);
  const { kind } = target.mention.named;
  requireValid(newName);
  if (newName === target.name) return [];
  const outside = (file: string): Refusal =>
    new Refusal(`cannot rename \`${target.name}\`: ${file} is outside the workspace`);
  if (!target.isLocal && !project.files.isSearched(target.home)) throw outside(target.home);
  const isMember = kind === 'field' || kind === 'variant';
  // The checker knows whether a parameter may go unread, whose field a `.name` is, and what reaches the host.
  const infers = kind === 'variable' || isMember;
  const before = concerned(project, target, newName).map((each) => new AnalysedFile(project, each, infers));
  for (const file of before) requireReadable(file, target);
  if (isMember) {
    requireNoOutsideData(before, target.key, target.name);
    if (kind === 'field') requireKnownReceivers(before, target.key, target.name);
    requireUnlisted(before, target.key, target.name, kind);
  } else if (!target.isLocal) {
    requireUnclaimed(before[0], newName);
  }

  const changes = before
    .map((file) => ({ source: file.source, edits: editsIn(file, target, newName) }))
    .filter(({ edits }) => edits.length > 0);
  const foreign = !target.isLocal && changes.find(({ source }) => !project.files.list().has(source.path));
  if (foreign) throw outside(foreign.source.path);

  const trial = new Project(
    project.files,
    new Map(changes.map(({ source, edits }) => [source.path, applyEdits(source.text, edits)])),
  );
  const after = before.map((file) => new AnalysedFile(trial, file.path, infers));
  for (const [index, file] of after.entries()) requireNoNewError(before[index], file, newName);
  requireSameBindings(before, after, newName);
  requireSameResponse(before, after, target.name);
  return changes;
}
