// The warnings of the catalogue (catalogue.ts).
import type { WarningCode } from './diagnostic.js';
import type { Entry } from './entry.js';

export const WARNINGS: Readonly<Record<WarningCode, Entry>> = {
  W_UNREACHABLE: {
    title: 'The code can never run',
    text: 'Every path has left by `OUTPUT`, `return`, `throw`, `break` or `continue` before it gets here. Remove it, or move it up.',
    wrong: `PC early {
    OUTPUT "first";
    OUTPUT "second"; //~ W_UNREACHABLE
}`,
    right: `PC early { OUTPUT "first"; }
//> first`,
  },
  W_UNUSED_BINDING: {
    title: 'A variable is never read',
    text: 'In a loop this is often a misspelt `let`, which makes a new variable and leaves the old one as it was. If the value is not needed, start the name with `_`.',
    wrong: `PC add {
    let total = 0;
    for x in [1, 2] { let totl = total + x; } //~ W_UNUSED_BINDING
    OUTPUT total;
}`,
    right: `PC add {
    let total = 0;
    for x in [1, 2] { let total = total + x; }
    OUTPUT total;
}
//> 3`,
  },
  W_UNUSED_RESULT: {
    title: 'A value is thrown away',
    text: 'Values never change: `push`, `set`, `sort` and their like give a new value and leave the old one as it was. Keep the result with `let`. Any other value that nothing uses is as suspect, such as a decision without its `OUTPUT`, or a comparison without its `assert`. Drop one on purpose with `let _ =`.',
    wrong: `PC grow {
    let xs = [1];
    xs.push(2); //~ W_UNUSED_RESULT
    OUTPUT xs;
}`,
    right: `PC grow {
    let xs = [1];
    let xs = xs.push(2);
    OUTPUT xs;
}
//> [1, 2]`,
  },
  W_CONSTANT_COMPARISON: {
    title: 'The types decide a comparison',
    text: 'Values of different kinds are never equal, so this `==`, pattern or search has one answer whatever the input. Compare with a value of the same type, or convert one side. A backwards range in a pattern, and `x != 1 || x != 2`, have one answer too.',
    wrong: `enum Role { Admin, Guest }
fn is_guest(role: Role) { role == "Guest" } //~ W_CONSTANT_COMPARISON
PC door { OUTPUT is_guest(Role::Guest); }`,
    right: `enum Role { Admin, Guest }
fn is_guest(role: Role) { role == Role::Guest }
PC door { OUTPUT is_guest(Role::Guest); }
//> true`,
  },
  W_INDEX_AS_CONDITION: {
    title: 'An index is used as a condition',
    text: '`find`, `rfind` and `find_index` give -1, which counts as true, when they find nothing, and 0, which counts as false, for a find at the start. Test for `>= 0`, or use `contains`.',
    wrong: `fn rule(text) { if find(text, "rm") { "BLOCK" } else { "ALLOW" } } //~ W_INDEX_AS_CONDITION
PC shell { OUTPUT rule("rm a"); }`,
    right: `fn rule(text) { if contains(text, "rm") { "BLOCK" } else { "ALLOW" } }
PC shell { OUTPUT rule("rm a"); }
//> BLOCK`,
  },
  W_CHAINED_EQUALITY: {
    title: 'A chain of `==` compares a bool',
    text: '`a == b == c` is `(a == b) == c`. Join the pairs with `&&`, or write the parentheses.',
    wrong: `fn same(a, b, c) { a == b == c } //~ W_CHAINED_EQUALITY
PC dice { OUTPUT same(2, 2, 2); }`,
    right: `fn same(a, b, c) { a == b && b == c }
PC dice { OUTPUT same(2, 2, 2); }
//> true`,
  },
  W_TYPE_NAME: {
    title: '`type_of` never gives this name',
    text: 'It gives `i64`, `f64`, `bool`, `string`, `array`, `map`, `tuple`, `struct`, `enum` or `function`. A test for any other name never holds.',
    wrong: `PC kind { OUTPUT type_of(1) == "int"; } //~ W_TYPE_NAME`,
    right: `PC kind { OUTPUT type_of(1) == "i64"; }
//> true`,
  },
  W_REPEATED: {
    title: 'An arm, branch or map key repeats',
    text: 'Of two arms or branches for one value the first is taken, and of two equal keys the last is kept. The other rule has no effect.',
    wrong: `fn rule(tool) { match tool { "ls" | "rm" => 1, "rm" => 2, _ => 3 } } //~ W_REPEATED
PC rules { OUTPUT rule("rm"); }`,
    right: `fn rule(tool) { match tool { "ls" => 1, "rm" => 2, _ => 3 } }
PC rules { OUTPUT rule("rm"); }
//> 2`,
  },
  W_LENIENT_NUMBER: {
    title: 'Bad text would count as 0 in a condition',
    text: '`to_int` and `to_float` give 0 for text that they cannot read, so `"25000.00"` is under every limit. `parse_int`, `parse_float` and `parse_decimal` throw instead.',
    wrong: `fn is_large(amount: string) { to_int(amount) > 100 } //~ W_LENIENT_NUMBER
PC pay { OUTPUT is_large("250"); }`,
    right: `import "stdlib/string.pcd";
fn is_large(amount: string) { parse_int(amount) > 100 }
PC pay { OUTPUT is_large("250"); }
//> true`,
  },
  W_INVALID_PATTERN: {
    title: '`MC_47.MATCH` cannot compile the pattern',
    text: 'It then searches for the pattern as plain text, which seldom matches. RE2 has no look-ahead, look-behind or back-reference. `is_match` from `stdlib/regex.pcd` throws on such a pattern.',
    wrong: `PC git { OUTPUT MC_47.MATCH("git push", "^git (?!status)"); } //~ W_INVALID_PATTERN`,
    right: `PC git { OUTPUT MC_47.MATCH("git push", "^git ") && !MC_47.MATCH("git push", "^git status"); }
//> true`,
  },
  W_EXIT_STATUS: {
    title: 'An `OUTPUT` has become an exit status',
    text: 'In a circuit that can print, `OUTPUT` of a literal from 0 to 255 sets the exit status and prints nothing. Above 2 that is seldom meant. Write `OUTPUT (42);` for a value, or `MC_29.HALT(42);` for a status.',
    wrong: `import "stdlib/io.pcd";
PC answer { println("thinking"); OUTPUT 42; } //~ W_EXIT_STATUS`,
    right: `import "stdlib/io.pcd";
PC answer { println("thinking"); OUTPUT (42); }
//> thinking
//> 42`,
  },
  W_NO_DECISION: {
    title: 'A policy outputs something that is no decision',
    text: 'The guard takes exactly `ALLOW`, or `ASK:` or `BLOCK:` with a reason, and blocks on anything else. `brikc guard` warns of every other output; the other commands cannot know that a file is a policy, and warn of near misses beside a real decision.',
    wrong: `PC pay {
    if len(MC_63.ENV("ARGV_1")) > 9 { OUTPUT "BLOCK: too long"; }
    OUTPUT "ALOW"; //~ W_NO_DECISION
}`,
    right: `PC pay {
    if len(MC_63.ENV("ARGV_1")) > 9 { OUTPUT "BLOCK: too long"; }
    OUTPUT "ALLOW";
}
//> ALLOW`,
  },
  W_CERTAIN_FAULT: {
    title: 'Constants make this fault',
    text: 'The values are known, and they divide by zero, index outside an array, or break a refinement or a `requires`. Every run that gets here faults.',
    wrong: `type Port = i64 requires { self < 65536 };
PC serve { let port: Port = 80800; OUTPUT port; } //~ W_CERTAIN_FAULT`,
    right: `type Port = i64 requires { self < 65536 };
PC serve { let port: Port = 8080; OUTPUT port; }
//> 8080`,
  },
  W_UNKNOWN_ANNOTATION: {
    title: 'An annotation is not known',
    text: 'Only `@authored_by`, `@boundary`, `@confidence`, `@reviewed_by` and `@security_sensitive` mean something. Any other is ignored, so a misspelt one enforces nothing.',
    wrong: `@confidense(0.9) //~ W_UNKNOWN_ANNOTATION
PC sure { OUTPUT 1; }`,
    right: `@confidence(0.9)
PC sure { OUTPUT 1; }
//> 1`,
  },
  W_OLD_MONOMER: {
    title: 'A monomer has its older spelling',
    text: "The spelling comes from PCD published before the table settled, and still works. `brikc fix` writes today's where there is one.",
    wrong: `PC next { OUTPUT MC_04.INC(1); } //~ W_OLD_MONOMER`,
    right: `PC next { OUTPUT MC_00.ADD8(1, 1); }
//> 2`,
  },
};
