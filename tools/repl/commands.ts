// The commands that start with a colon. Help and completion are derived from the table.
import { createHash } from 'node:crypto';
import { homedir } from 'node:os';
import { relative } from 'node:path';
import { certify } from '../../compiler/certificate/certificate.js';
import { renderCertificate } from '../../compiler/certificate/report.js';
import { compile } from '../../compiler/compile.js';
import { isError } from '../../compiler/diagnostics/diagnostic.js';
import { counted } from '../../compiler/diagnostics/wording.js';
import { describeEntry, explainAbsence, lookUp } from '../reference/look-up.js';
import type { Item } from '../../compiler/syntax/ast.js';
import { shorten } from '../testing/difference.js';
import { UsageError } from '../../host/errors.js';
import { readImport, readSource } from '../../host/node/sources.js';
import { Composition } from './composition.js';
import type { Draft } from './draft.js';
import { readFile } from './entry.js';
import { errorReply, printableLines, Rejection, type Reply } from './reply.js';
import { saveSession } from './save.js';
import { type Definition, emptyScope } from './scope.js';
import type { Session } from './session.js';
import { showValue } from './show-value.js';

interface Command {
  /** In brackets if it is optional. */
  argument: string;
  purpose: string;
  run(session: Session, argument: string): Reply;
}

export const COMMANDS: Readonly<Record<string, Command>> = {
  type: { argument: 'EXPR', purpose: 'the inferred type, without running anything', run: showType },
  doc: { argument: 'NAME', purpose: 'what a function, built-in or monomer does', run: showDoc },
  env: { argument: '', purpose: 'your variables, definitions and imports', run: showScope },
  load: { argument: 'FILE', purpose: "take a file's items; its circuit is not run", run: load },
  save: { argument: 'FILE', purpose: 'write the session as a program', run: save },
  time: { argument: 'EXPR', purpose: 'run it, and show the time and the steps', run: time },
  check: { argument: '[EXPR]', purpose: 'the certificate of an expression, or of all definitions', run: check },
  bir: { argument: 'EXPR', purpose: 'what an expression compiles to', run: showBir },
  reset: { argument: '', purpose: 'forget everything', run: reset },
  help: { argument: '', purpose: 'this list', run: help },
  quit: { argument: '', purpose: 'leave', run: () => ({ kind: 'quit', text: '' }) },
};

const KEYS = `Tab completes. Up and Down go through the history, and Ctrl-R searches it.
Alt-Enter adds a line. Ctrl-C stops a run or drops the entry. Ctrl-Z suspends.
Ctrl-D or \`exit\` leaves. \`_\` is the last value, and the library is already imported.`;

const LISTED_WIDTH = 60;

/** Any start of a name will do, as in `:t` and `:q`. */
export function runCommand(session: Session, line: string): Reply {
  const [, typed, argument] = /^:(\w*)\s*(.*)$/s.exec(line) as RegExpExecArray;
  const name = typed === '' ? undefined : Object.keys(COMMANDS).find((each) => each.startsWith(typed));
  if (name === undefined) return errorReply(`there is no command :${typed}; :help lists them`);
  const command = COMMANDS[name];
  if (!command.argument.startsWith('[') && (argument === '') !== (command.argument === '')) {
    return errorReply(`write \`${`:${name} ${command.argument}`.trim()}\``);
  }
  return command.run(session, argument);
}

function said(text: string): Reply {
  return { kind: 'text', text: printableLines(text.trimEnd()) };
}

function help(): Reply {
  const rows = Object.entries(COMMANDS).map(([name, each]) => `:${name} ${each.argument}`.padEnd(15) + each.purpose);
  return said(`${rows.join('\n')}\n\n${KEYS}`);
}

function reset(session: Session): Reply {
  session.scope = emptyScope();
  session.steps = [];
  return said('everything is forgotten');
}

function time(session: Session, text: string): Reply {
  return session.run(session.draft(text), true);
}

function expressionIn(session: Session, text: string): Draft {
  const draft = session.draft(text);
  if (draft.entry.value === null) throw new UsageError('this command needs an expression');
  return draft;
}

/** A monomer is no value, so it has signatures instead of a type. */
function monomerType(session: Session, name: string): string | undefined {
  if (!/^MC_\d+(\.\w+)?$/.test(name)) return undefined;
  const [entry] = lookUp(name);
  if (entry?.kind !== 'monomer') throw new UsageError(explainAbsence(name));
  // The table does not say what is in a tuple, and the checker knows.
  const parts = (): string => {
    const call = `|${entry.usage.slice(entry.usage.indexOf('(') + 1, -1)}| ${entry.usage}`;
    return session.draft(call).inferType().split(' -> ')[1];
  };
  return entry.signatures.map((each) => `fn${each.replace(/\bint\b/g, 'i64').replace(/tuple$/, parts)}`).join('\n');
}

function showType(session: Session, argument: string): Reply {
  const text = argument.replace(/\s*;$/, '');
  const type =
    session.scope.variables.get(text)?.type ?? monomerType(session, text) ?? expressionIn(session, text).inferType();
  return { kind: 'type', type, text: type };
}

/** A function's header, or the whole of another item. */
function headerOf(item: Item): string {
  const end = item.kind === 'function' ? item.body.start : item.end;
  return item.source.textOf({ start: item.start, end }).trim();
}

function showDoc({ scope }: Session, name: string): Reply {
  const variable = scope.variables.get(name);
  if (variable) return said(`let ${name}: ${variable.type}`);
  const item = scope.definitions.get(name)?.item;
  if (item) return said(`${headerOf(item)}\n${item.doc.replace(/^(?=.)/gm, '  ')}`);
  const entries = lookUp(name);
  return entries.length > 0 ? said(entries.map(describeEntry).join('\n\n')) : errorReply(explainAbsence(name));
}

function ownDefinitions({ scope }: Session): (Definition & { item: Item })[] {
  return [...scope.definitions.values()].filter((each): each is Definition & { item: Item } => each.item !== null);
}

function showScope(session: Session): Reply {
  const definitions = ownDefinitions(session).map(({ item }) => shorten(headerOf(item).replace(/\s+/g, ' '), 100));
  const variables = [...session.scope.variables]
    .filter(([name]) => name !== '_')
    .map(([name, { type, value }]) => `${name}: ${type} = ${showValue(value, LISTED_WIDTH)}`);
  return said([...definitions, ...variables].join('\n') || 'nothing is defined yet');
}

/** Relative, since imports are joined to it, and an import is never absolute. */
function pathIn(argument: string): string {
  const path = relative('.', argument.replace(/^(["'])(.*)\1$/, '$2').replace(/^~(?=\/)/, homedir())) || '.';
  // A `-` would be standard input, which belongs to the REPL.
  return path === '-' ? './-' : path;
}

function save({ scope, steps, saved }: Session, argument: string): Reply {
  return said(saveSession(pathIn(argument), scope, steps, saved));
}

function load(session: Session, argument: string): Reply {
  const { content, path } = readSource(pathIn(argument));
  const entry = readFile(path, content);
  const reply = session.run(session.draft(entry));
  const count = entry.items.filter(({ kind }) => kind !== 'import' && kind !== 'test').length;
  return reply.kind === 'done' ? said(`loaded ${counted(count, 'item')} from ${path}`) : reply;
}

function showBir(session: Session, text: string): Reply {
  const composition = expressionIn(session, text).asCircuit();
  const { bir, diagnostics } = compile(composition.file, { read: readImport });
  if (bir === null) throw new Rejection(diagnostics.filter(isError).map((each) => composition.translate(each) ?? each));
  // Its lines would count in a file that the user never sees.
  return said(bir.replace(/^ *line \d+\n/gm, '').replace(/ in "<entry \d+>" line \d+$/gm, ''));
}

function allDefinitions(session: Session): Composition {
  const own = ownDefinitions(session);
  if (own.length === 0) throw new UsageError('nothing is defined yet; `:check EXPR` checks an expression');
  const composition = new Composition('<definitions>');
  const mentioned = new Set(own.flatMap(({ mentions }) => mentions));
  for (const [name, { piece, item }] of session.scope.definitions) {
    if (item !== null || mentioned.has(name)) composition.add(piece, ';');
  }
  return composition;
}

function check(session: Session, text: string): Reply {
  const composition = text === '' ? allDefinitions(session) : expressionIn(session, text).asCircuit();
  const sha256 = (bir: string): string => createHash('sha256').update(bir).digest('hex');
  const { certificate, diagnostics } = certify(composition.file, { read: readImport, sha256 });
  const found = diagnostics.flatMap((each) => composition.translate(each) ?? []);
  if (found.some(isError)) throw new Rejection(found);
  for (const place of certificate.unbounded ?? []) {
    if (place.file === composition.path) Object.assign(place, composition.locateLine(place.line));
  }
  const options = { color: session.options.color, listGuards: false };
  const report = renderCertificate(
    { ...certificate, file: text === '' ? 'the definitions' : 'the expression' },
    options,
  );
  const shown = report.replace(' (--strict lists them)', '').replace(/^.*BIR SHA-256.*\n/m, '');
  return { kind: 'text', text: `${session.render(found)}\n${shown}`.trim() };
}
