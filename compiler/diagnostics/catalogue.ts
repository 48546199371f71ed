// What each code means. `brikc explain` and docs/errors.md are made from this, and tests run every example.
// In an example, `//~` marks the line with the mistake, and `//>` is a line of output.
import type { FaultCode } from '../../vm/fault.js';
import type { DiagnosticCode } from './diagnostic.js';
import type { Entry } from './entry.js';
import { WARNINGS } from './warning-entries.js';

export type Code = DiagnosticCode | FaultCode;

const RELAXED = '`--allow-open` makes this a warning.';

export const CATALOGUE: Readonly<Record<Code, Entry>> = {
  E_ENCODING: {
    title: 'The file is not Unicode text',
    text: 'A source file is UTF-8, or UTF-16 with a byte-order mark. This one is binary, or was saved in a code page such as Windows-1252, which brikc does not guess at. Save it as UTF-8.',
    wrong: `// Saved as Latin-1.
PC menu { OUTPUT "café"; } //~ E_ENCODING`,
    right: `// Saved as UTF-8.
PC menu { OUTPUT "café"; }
//> café`,
    savedAs: 'latin1',
  },
  E_SYNTAX: {
    title: 'The text is not PCD',
    text: 'The usual causes are a missing `;` or bracket, and habits from other languages: PCD has no assignment, no `+=` and no single quotes. A variable changes by another `let`. `brikc fix` repairs most of these.',
    wrong: `PC count {
    let total = 1;
    total += 2; //~ E_SYNTAX
    OUTPUT total;
}`,
    right: `PC count {
    let total = 1;
    let total = total + 2;
    OUTPUT total;
}
//> 3`,
  },
  E_MAX_DEPTH: {
    title: 'The code nests too deeply',
    text: 'Blocks, brackets, prefix operators and closures nest at most 256 deep, and so does a type with its aliases written out, which also has at most 4,096 parts. Operators of different precedence nest at most 768 deep. Name an inner part with `let`, or move it into a function. A chain of `else if`, `a + b + …` or `.f().g()` is not nesting, and may have any length.',
    wrong: `PC deep { OUTPUT ${'!'.repeat(256)}true; } //~ E_MAX_DEPTH`,
    right: `PC deep {
    let value = true;
    loop(256) { let value = !value; }
    OUTPUT value;
}
//> true`,
  },
  E_TOO_LARGE: {
    title: 'The program is more than the compiler takes on',
    text: 'The size of a program, the length of its BIR and of a name, and the work of deciding whether a `match` covers every value each have a budget, which "Checking circuits" in the manual states. Keep data in a file that the program reads. End an intricate `match` with `_ => …`.',
    wrong: `PC long { let ${'n'.repeat(1025)} = 1; OUTPUT 1; } //~ E_TOO_LARGE`,
    right: `PC short { let n = 1; OUTPUT n; }
//> 1`,
  },
  E_IMPORT: {
    title: 'An import leads nowhere',
    text: 'The file cannot be read, or does not offer the name. `stdlib/…` is the bundled library; any other path is relative to the importing file, and cannot be absolute. A name that starts with `_` is private to its file.',
    wrong: `import "stdlib/maths.pcd"; //~ E_IMPORT
PC larger { OUTPUT max(2, 3); }`,
    right: `import "stdlib/math.pcd";
PC larger { OUTPUT max(2, 3); }
//> 3`,
  },
  E_IMPORT_CYCLE: {
    title: 'Files import each other',
    text: 'A file imports itself, directly or through others; the message spells out the way. Move what they share into a file that imports none of them.',
    wrong: `// This file is main.pcd.
import "main.pcd"; //~ E_IMPORT_CYCLE
fn one() { 1 }
PC main { OUTPUT one() + 1; }`,
    right: `fn one() { 1 }
PC main { OUTPUT one() + 1; }
//> 2`,
    savedAs: 'main.pcd',
  },
  E_UNKNOWN_NAME: {
    title: 'A name stands for nothing here',
    text: "It is misspelt, or its module is not imported: imports are not passed on from file to file. A named function sees its parameters, its own variables and the items, never the circuit's variables. The names from `as`, `for`, `catch` and patterns end with their block.",
    wrong: `PC shout { OUTPUT upper("hi"); } //~ E_UNKNOWN_NAME`,
    right: `import "stdlib/string.pcd";
PC shout { OUTPUT upper("hi"); }
//> HI`,
  },
  E_AMBIGUOUS_NAME: {
    title: 'Two imports offer the name',
    text: 'The name is used, and two imports give it different meanings. Import one file with `as` and write `alias.name`, or list the names that you want from each. A library name that is not listed gives way to one from your own files.',
    wrong: `import "stdlib/math.pcd" { max };
import "limits.pcd"; // It has a function max too.
PC larger { OUTPUT max(2, 3); } //~ E_AMBIGUOUS_NAME`,
    right: `import "stdlib/math.pcd" as math;
PC larger { OUTPUT math.max(2, 3); }
//> 3`,
    savedAs: 'main.pcd',
  },
  E_DUPLICATE: {
    title: 'A name is declared twice',
    text: 'The items of a file, the parameters of a function, the fields of a struct, the cases of an enum and the names in a pattern each need names of their own. Functions are not overloaded.',
    wrong: `fn area(side) { side * side }
fn area(w, h) { w * h } //~ E_DUPLICATE
PC room { OUTPUT area(2, 3); }`,
    right: `fn square(side) { side * side }
fn area(w, h) { w * h }
PC room { OUTPUT area(2, 3) + square(1); }
//> 7`,
  },
  E_FIELD: {
    title: 'The fields do not fit the struct',
    text: 'A struct literal leaves a field out, or a field is named that the struct does not have. Give every field, or take the rest from another value with `..other`.',
    wrong: `struct Point { x: i64, y: i64 }
PC place { OUTPUT Point { x: 1 }; } //~ E_FIELD`,
    right: `struct Point { x: i64, y: i64 }
PC place { OUTPUT Point { x: 1, y: 0 }; }
//> Point { x: 1, y: 0 }`,
  },
  E_ARITY: {
    title: 'The number of arguments is wrong',
    text: 'Functions, monomers and enum cases take exactly the values that they declare. In `x.f(a)`, `x` is the first argument.',
    wrong: `PC part { OUTPUT MC_42.SUBSTR("circuit", 3); } //~ E_ARITY`,
    right: `PC part { OUTPUT MC_42.SUBSTR("circuit", 3, 4); }
//> cuit`,
  },
  E_MONOMER: {
    title: 'There is no such monomer',
    text:
      "A monomer's number and name must agree; `brikc catalog` lists them." +
      ' `MC_28.JUMP` takes a literal number of loops that it stands in.',
    wrong: `PC loud { OUTPUT MC_40.UPPER("a"); } //~ E_MONOMER`,
    right: `PC loud { OUTPUT MC_44.UPPER("a"); }
//> A`,
  },
  E_CONST: {
    title: 'A constant has an effect, or a definition needs itself',
    text: 'A constant is worked out once, so neither it nor any function that it names may read, write, draw a random number, end the run or lead back to the constant. A `type` cannot contain itself either; a struct or an enum can.',
    wrong: `const NAME = MC_63.ENV("ARGV_1"); //~ E_CONST
PC greet { OUTPUT "Hello" + NAME; }`,
    right: `fn name() { MC_63.ENV("ARGV_1") }
PC greet { OUTPUT "Hello" + name(); }
//> Hello`,
  },
  E_BOUNDARY: {
    title: 'The outside is asked where it may not be',
    text: 'MC_80 to MC_127 may be called only in the circuit, in a test, or in a function marked `@boundary`, whose result type must hold no `any`. In the circuit, a result of unknown type goes straight into a `let` with a type. No contract, refinement or constant may reach one of them, or a host function: make the call in the circuit, and pass its result on.',
    wrong: `extern fn limit() -> i64;
fn pay(cents: i64) requires { cents <= limit() } { cents } //~ E_BOUNDARY
PC order { OUTPUT pay(5); }`,
    right: `fn pay(cents: i64, limit: i64) requires { cents <= limit } { cents }
PC order { OUTPUT pay(5, 100); }
//> 5`,
  },
  E_TRUST: {
    title: 'An annotation asks for more',
    text: '`@confidence` takes a number from 0 to 1, and under 0.8 it needs `@reviewed_by(human: "…")` beside it. `@security_sensitive` needs a `requires` or an `ensures`.',
    wrong: `@security_sensitive //~ E_TRUST
fn fee(amount) { amount / 100 }
PC pay { OUTPUT fee(500); }`,
    right: `@security_sensitive
fn fee(amount) requires { amount >= 0 } { amount / 100 }
PC pay { OUTPUT fee(500); }
//> 5`,
  },
  E_TYPE: {
    title: 'The operation can never succeed',
    text: `It fails for every value of the types that reach it, also through calls. Convert with \`to_int\`, \`to_float\` or \`to_string\`, or take a tuple apart first. ${RELAXED}`,
    wrong: `PC double { OUTPUT "21" * 2; } //~ E_TYPE`,
    right: `PC double { OUTPUT to_int("21") * 2; }
//> 42`,
  },
  E_MAYBE_UNBOUND: {
    title: 'A variable may have no value yet',
    text: `Some path reaches this read without passing a \`let\` of the name: an \`if\` with no \`else\`, a loop that runs no round, a \`try\` that faults. Bind it before the branch. ${RELAXED}`,
    wrong: `PC mode {
    if MC_63.ENV("ARGV_1") == "-v" { let level = "verbose"; }
    OUTPUT level; //~ E_MAYBE_UNBOUND
}`,
    right: `PC mode {
    let level = "quiet";
    if MC_63.ENV("ARGV_1") == "-v" { let level = "verbose"; }
    OUTPUT level;
}
//> quiet`,
  },
  E_OPEN_BRANCH: {
    title: 'A path ends without a result',
    text: `A circuit can end without \`OUTPUT\`, a function returns a value on some paths only, or a \`match\` misses a case. Decide what that path gives. ${RELAXED}`,
    wrong: `fn sign(n) { if n < 0 { return -1; } } //~ E_OPEN_BRANCH
PC signs { OUTPUT sign(5); }`,
    right: `fn sign(n) { if n < 0 { -1 } else { 1 } }
PC signs { OUTPUT sign(5); }
//> 1`,
  },
  E_UNUSED_INPUT: {
    title: 'A parameter is never read',
    text: `An input that cannot influence the result is often a check that was forgotten. Use it, remove it, or start its name with \`_\`. ${RELAXED}`,
    wrong: `fn price(count, discount) { count * 5 } //~ E_UNUSED_INPUT
PC order { OUTPUT price(4, 2); }`,
    right: `fn price(count, discount) { count * 5 - discount }
PC order { OUTPUT price(4, 2); }
//> 18`,
  },
  E_BIR: {
    title: 'The BIR file is not valid',
    text: 'It was cut short or edited, or a newer brikc wrote it. Compile it again from its source.',
    wrong: `bir 1
circuit @one()
fn @one() in "one.pcd" line 1
  output 1`,
    right: `bir 1
circuit @one()
fn @one() in "one.pcd" line 1
  output 1
end
end bir`,
    savedAs: 'bir',
  },
  ...WARNINGS,
  F_DIV_ZERO: {
    title: 'Division by zero',
    text: 'An integer was divided by 0, or its remainder was taken. Test the divisor first. `catch` sees this fault.',
    wrong: `fn share(total, people) { total / people } //~ F_DIV_ZERO
PC bill { OUTPUT share(10, 0); }`,
    right: `fn share(total, people) { if people == 0 { 0 } else { total / people } }
PC bill { OUTPUT share(10, 0); }
//> 0`,
  },
  F_INDEX: {
    title: 'No such index or key',
    text: 'An index runs from 0 to `len(x) - 1`, and `m[k]` needs the key to be there. `get(x, k, fallback)` never faults for a missing one. `catch` sees this fault.',
    wrong: `PC third { OUTPUT [10, 20][2]; } //~ F_INDEX`,
    right: `PC third { OUTPUT get([10, 20], 2, -1); }
//> -1`,
  },
  F_TYPE: {
    title: 'A value has the wrong type',
    text: 'The type was known only at run time, as with parsed JSON, and the operation or annotation does not take it. Test it with `type_of`, or convert it. `catch` sees this fault.',
    wrong: `import "stdlib/json.pcd";
PC limit { OUTPUT parse("\\"500\\"") > 100; } //~ F_TYPE`,
    right: `import "stdlib/json.pcd";
import "stdlib/string.pcd";
PC limit { OUTPUT parse_int(parse("\\"500\\"")) > 100; }
//> true`,
  },
  F_IO: {
    title: 'The outside world refused',
    text: 'A file is missing or is not text, a command failed, or a ciphertext does not fit its key. `catch` sees this fault.',
    wrong: `PC settings { OUTPUT MC_56.READ("no-such-file"); } //~ F_IO`,
    right: `PC settings {
    try { OUTPUT MC_56.READ("no-such-file"); } catch (_err) { OUTPUT "defaults"; }
}
//> defaults`,
  },
  F_THROW: {
    title: 'A `throw` was not caught',
    text: 'The program, or a library function such as `parse`, raised this message, and no `try` stood around it.',
    wrong: `fn age(n) { if n < 0 { throw "negative age"; } n } //~ F_THROW
PC form { OUTPUT age(-1); }`,
    right: `fn age(n) { if n < 0 { throw "negative age"; } n }
PC form { try { OUTPUT age(-1); } catch (err) { OUTPUT err; } }
//> negative age`,
  },
  F_CONTRACT: {
    title: 'A contract is broken',
    text: 'A `requires`, `ensures`, `invariant`, refinement or assertion does not hold. That is a bug in the program, so `catch` does not see it: test the value before the call.',
    wrong: `fn half(n) requires { n % 2 == 0 } { n / 2 } //~ F_CONTRACT
PC halve { OUTPUT half(3); }`,
    right: `fn half(n) requires { n % 2 == 0 } { n / 2 }
PC halve { let n = 3; OUTPUT half(n - n % 2); }
//> 1`,
  },
  F_DENIED: {
    title: 'A permission is missing',
    text: 'Running a command needs `--allow process`. In the sandbox, files and the environment need `--allow read=DIR`, `--allow write=DIR` or `--allow env=NAME` too. `catch` does not see this fault.',
    wrong: `PC hello { OUTPUT MC_60.EXEC("echo hello"); } //~ F_DENIED`,
    right: `PC hello { OUTPUT "hello"; }
//> hello`,
  },
  F_LIMIT: {
    title: 'A limit was reached',
    text: 'The run used up its steps, time or memory, or its calls nest more than 4,096 deep. Turn deep recursion into a loop. `catch` does not see this fault.',
    wrong: `fn total(n) { if n == 0 { 0 } else { n + total(n - 1) } } //~ F_LIMIT
PC add { OUTPUT total(5000); }`,
    right: `PC add {
    let total = 0;
    loop(5000) as i { let total = total + i + 1; }
    OUTPUT total;
}
//> 12502500`,
  },
};
