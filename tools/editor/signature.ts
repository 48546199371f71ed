// The signature of the call that the cursor is in. The tokens say which call and which argument, since a call that is
// being typed seldom parses; the compiler then says what its name stands for.
import { OPERATIONS } from '../../vm/operations/table.js';
import { Kind } from '../../vm/values/kinds.js';
import type { Callable } from '../../compiler/check/types/type.js';
import { builtinsOf, libraryDefining } from '../../compiler/modules/library.js';
import type { Analysis } from '../../compiler/options.js';
import { isMonomerNumber } from '../../compiler/syntax/expressions.js';
import { tokenize } from '../../compiler/syntax/lexer.js';
import type { Source, Span } from '../../compiler/syntax/source.js';
import type { Definition, Module } from '../../compiler/syntax/symbols.js';
import type { Token } from '../../compiler/syntax/tokens.js';
import type { Surroundings } from './complete.js';
import { describe } from './describe.js';
import { Names } from './names.js';
import { type OpenBracket, openBrackets } from './open-brackets.js';
import type { Named } from './symbols.js';

export interface Signature {
  label: string;
  /** Stretches of `label`. */
  parameters: Span[];
  /** The parameter that the cursor's argument is for. */
  active: number;
  /** Markdown; may be empty. */
  doc: string;
}

interface Callee {
  named: Named;
  /** Whether a receiver is its first argument. */
  isMethod?: boolean;
}

function definitionIn(module: Module, text: string): Definition | undefined {
  return module.own.get(text) ?? module.imported.get(text)?.[0].definition ?? builtinsOf(module).offered.get(text);
}

/** `before` has the tokens before the `(`, nearest first. */
function calleeOf(names: Names, before: Token[]): Callee | undefined {
  const { module } = names;
  const [name, mark, owner, dot, alias] = before;
  const variable = ({ start, value }: Token): Named | undefined =>
    names.variablesAt(start).findLast((each) => each.name === value);
  let named: Named | undefined;
  if (mark?.kind === '::') {
    const found =
      dot?.kind === '.'
        ? module.aliases.get(alias?.value)?.offered.get(owner.value)
        : definitionIn(module, owner?.value);
    if (found?.kind !== 'enum') return undefined;
    const variant = found.variants.find((each) => each.name.text === name.value);
    named = variant && { kind: 'variant', owner: found, variant };
  } else if (mark?.kind !== '.') {
    named = variable(name) ?? definitionIn(module, name.value);
  } else if (owner?.kind === 'name' && isMonomerNumber(owner.value)) {
    const operation = `${owner.value}.${name.value}`;
    named = OPERATIONS.has(operation) ? { kind: 'monomer', operation } : undefined;
  } else if (owner?.kind === 'name' && dot?.kind !== '.' && module.aliases.has(owner.value) && !variable(owner)) {
    named = module.aliases.get(owner.value)?.offered.get(name.value);
  } else {
    named = builtinsOf(module).offered.get(name.value) ?? definitionIn(module, name.value);
    return named && { named, isMethod: true };
  }
  return named && { named };
}

function laidOut(label: string, parameters: readonly string[], doc: string): Omit<Signature, 'active'> {
  let end = label.indexOf('(');
  const spans = parameters.map((text) => {
    const start = label.indexOf(text, end);
    end = start + text.length;
    return { start, end };
  });
  return { label, parameters: spans, doc };
}

function signatureOf(named: Named, names: Names): Omit<Signature, 'active'> | null {
  const { signature, declaration, doc } = describe(named, names.types);
  if (named.kind === 'function') {
    const contract = declaration === signature ? '' : `\`\`\`pcd\n${declaration}\n\`\`\``;
    const parameters = named.params.map((param) => named.source.textOf(param));
    return laidOut(signature, parameters, `${doc}\n\n${contract}`.trim());
  }
  if (named.kind === 'builtin' || named.kind === 'monomer') {
    return laidOut(
      signature,
      OPERATIONS.get(named.kind === 'builtin' ? named.name : named.operation)?.parameters ?? [],
      doc,
    );
  }
  if (named.kind === 'variant')
    return laidOut(
      signature,
      named.variant.fields.map((type) => named.owner.source.textOf(type)),
      doc,
    );
  if (named.kind !== 'variable' && named.kind !== 'const') return null;
  const held = names.types.of(named).shapes.filter(({ kind }) => kind === Kind.function);
  if (held.length !== 1) return null;
  const callable = held[0].tag as Callable;
  if (callable.kind !== 'closure') return signatureOf(callable, names);
  const parameters = callable.params.map(({ name }) => name.text);
  return laidOut(`${named.kind === 'const' ? named.name.text : named.name}(${parameters.join(', ')})`, parameters, '');
}

/** The text with the call's arguments left out, and with all that is open closed. */
function mended({ text }: Source, tokens: Token[], open: OpenBracket[], call: OpenBracket, offset: number): string {
  const around = open.slice(0, open.indexOf(call) + 1);
  const inStatement = around.slice(around.findLastIndex(({ at }) => tokens[at].kind === '{') + 1).reverse();
  const closers = inStatement.map(({ closer }) => (closer === 'text_end' ? '}"' : closer)).join('');
  const rest = text.slice(offset).replace(/^[^\n;}]*;?/, '');
  const blocks = '\n}'.repeat(openBrackets(tokens).filter(({ closer }) => closer === '}').length);
  return `${text.slice(0, tokens[call.at].end)}${closers};${rest}${blocks}`;
}

export function signatureAt(
  source: Source,
  offset: number,
  surroundings: Pick<Surroundings, 'analyze'>,
): Signature | null {
  const { tokens } = tokenize(source);
  const open = openBrackets(tokens.filter(({ end }) => end <= offset));
  const call = open.findLast(({ at, closer }) => closer === ')' && tokens[at - 1]?.kind === 'name');
  if (!call) return null;
  const before = tokens.slice(Math.max(0, call.at - 5), call.at).reverse();
  if (['fn', 'PC', '@'].includes(before[1]?.kind)) return null;

  function* attempts(bracket: OpenBracket): Generator<Analysis> {
    const written = surroundings.analyze(source.text);
    if (written.diagnostics.some(({ code }) => code === 'E_SYNTAX'))
      yield surroundings.analyze(mended(source, tokens, open, bracket, offset));
    yield written;
    // A function of the library whose import is still to be written.
    const library = libraryDefining(before[0].value);
    if (library) yield surroundings.analyze(`import "${library}";`);
  }
  for (const analysis of attempts(call)) {
    const names = new Names(analysis);
    const callee = calleeOf(names, before);
    if (!callee) continue;
    const signature = signatureOf(callee.named, names);
    return signature && { ...signature, active: call.commas + (callee.isMethod ? 1 : 0) };
  }
  return null;
}
