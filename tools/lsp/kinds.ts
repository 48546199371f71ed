// The protocol's words and numbers for what a name is.
import { CompletionItemKind, SemanticTokenTypes as Token, SymbolKind } from 'vscode-languageserver';
import type { Stretch } from '../editor/colors.js';
import type { Candidate } from '../editor/complete.js';
import type { Heading } from '../editor/outline.js';

export const TOKEN_TYPES: Record<Stretch['color'], Token> = {
  keyword: Token.keyword,
  number: Token.number,
  string: Token.string,
  comment: Token.comment,
  annotation: Token.decorator,
  monomer: Token.macro,
  function: Token.function,
  builtin: Token.function,
  circuit: Token.class,
  variable: Token.variable,
  const: Token.variable,
  parameter: Token.parameter,
  struct: Token.struct,
  field: Token.property,
  enum: Token.enum,
  variant: Token.enumMember,
  type: Token.type,
  primitive: Token.type,
  module: Token.namespace,
};

/** The modifier of each colour that has one. */
export const TOKEN_MODIFIERS: Partial<Record<Stretch['color'], string>> = {
  const: 'readonly',
  builtin: 'defaultLibrary',
  primitive: 'defaultLibrary',
};

export const LEGEND = {
  tokenTypes: [...new Set(Object.values(TOKEN_TYPES))],
  tokenModifiers: [...new Set(Object.values(TOKEN_MODIFIERS))],
};

export const COMPLETION_KINDS: Record<Candidate['role'], CompletionItemKind> = {
  keyword: CompletionItemKind.Keyword,
  monomer: CompletionItemKind.Function,
  function: CompletionItemKind.Function,
  builtin: CompletionItemKind.Function,
  circuit: CompletionItemKind.Class,
  variable: CompletionItemKind.Variable,
  parameter: CompletionItemKind.Variable,
  const: CompletionItemKind.Constant,
  struct: CompletionItemKind.Struct,
  field: CompletionItemKind.Field,
  enum: CompletionItemKind.Enum,
  variant: CompletionItemKind.EnumMember,
  type: CompletionItemKind.Class,
  primitive: CompletionItemKind.Class,
  module: CompletionItemKind.Module,
};

export const SYMBOL_KINDS: Record<Heading['kind'], SymbolKind> = {
  circuit: SymbolKind.Module,
  function: SymbolKind.Function,
  test: SymbolKind.Method,
  const: SymbolKind.Constant,
  struct: SymbolKind.Struct,
  field: SymbolKind.Field,
  enum: SymbolKind.Enum,
  variant: SymbolKind.EnumMember,
  type: SymbolKind.Class,
};
