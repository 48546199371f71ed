// The MCP tools as a client sees them: their names, descriptions and schemas. work.ts implements them.
import { z } from '../../host/bundled/mcp-server.js';
import { findTargets } from '../../targets/driver/target.js';
import { DIAGNOSED, dictionary, FAULT, list, PLACE, PROGRAM, result, wellFormed } from './schemas.js';

/** Each has workers of its own, so that spinning circuits and slow proofs never hold up a check. */
export type Lane = 'compile' | 'run' | 'solve';

export interface Tool {
  title: string;
  description: string;
  lane: Lane;
  input: z.ZodType;
  output: z.ZodType;
}

const textTargets = (await findTargets()).filter(({ form }) => form === 'text');

const compiles = z.boolean().describe('Whether the program has no error.');
const amount = z.number().int().positive().optional();

const RUN_LIMITS = {
  max_steps: amount.describe("Lowers the server's limit on steps."),
  timeout_ms: amount.describe("Lowers the server's limit on time."),
};

const SOLVING = {
  ...PROGRAM,
  timeout_ms: amount.describe('Solving time for each obligation.'),
  overflow: z.boolean().optional().describe('Also prove that no i64 arithmetic saturates.'),
};

const status = z.enum(['proved', 'refuted', 'unknown', 'error']);
const OBLIGATION = { kind: z.string(), line: z.number(), text: z.string() };

const counterexample = result({
  inputs: z.record(z.string(), z.string()).describe('Each value is a PCD expression.'),
  fault: result({ code: z.string().nullable(), message: z.string(), ...PLACE }),
});

const FINDING = {
  status,
  action_text: z.string().optional().describe('The JSON of an action on which the policies differ.'),
  old: z.string().optional(),
  new: z.string().optional(),
  reason: z.string().optional(),
  assumes: z.string().optional().describe('What the proof takes for granted.'),
};

export const TOOLS = {
  check: {
    title: 'Check PCD',
    description:
      'Finds syntax, name, type and closure errors, each with its place and fixes, and gives the certificate: effects, termination and determinism. Start here. Runs nothing.',
    lane: 'compile',
    input: z.strictObject(PROGRAM),
    output: result({
      ok: compiles,
      ...DIAGNOSED,
      certified: z.boolean().describe('Closed, terminating, deterministic and Core only. It may still fault.'),
      phi_c: z.number().nullable(),
      delta: z.number().nullable(),
      terminates: z.boolean().nullable(),
      deterministic: z.boolean().nullable(),
      effects: list(z.string()).nullable(),
      type_guards: z.number().nullable().describe('Operations that are left to a run-time check.'),
    }),
  },
  fix: {
    title: 'Repair PCD',
    description:
      'Applies the fixes that keep the evident meaning (a missing `;` or import, `x = 1` for `let x = 1`) to `source`. Gives the repaired source, the patches, and the diagnostics that are left.',
    lane: 'compile',
    input: z.strictObject(PROGRAM),
    output: result({
      ok: z.boolean().describe('Whether the repaired program has no error.'),
      source: z.string(),
      applied: list(
        result({ code: z.string(), title: z.string(), line: z.number(), before: z.string(), after: z.string() }),
      ),
      ...DIAGNOSED,
    }),
  },
  compile: {
    title: 'Compile PCD',
    description: 'Translates a program to BIR, which `brikc run` and `brikc guard` take, or to another language.',
    lane: 'compile',
    input: z.strictObject({
      ...PROGRAM,
      target: z
        .enum(textTargets.flatMap(({ names }) => names))
        .default('bir')
        .describe(textTargets.map(({ names, summary }) => `${names[0]}: ${summary}`).join('; ')),
    }),
    output: result({
      ok: z.boolean().describe('Whether there is code.'),
      code: z.string().nullable(),
      refusals: list(result({ ...PLACE, message: z.string() })).describe('What the target cannot translate.'),
      ...DIAGNOSED,
    }),
  },
  run: {
    title: 'Run PCD',
    description:
      'Runs the circuit, or calls one function, in a sandbox: no files, environment or commands, and limits on steps, time and memory. An i64 past 2^53 is given and returned as a string of digits.',
    lane: 'run',
    input: z.strictObject({
      ...PROGRAM,
      inputs: dictionary(z.unknown())
        .optional()
        .describe("The circuit's inputs, or the function's parameters, by name."),
      function: z.string().optional().describe('A public function of `source` to call instead of the circuit.'),
      stdin: wellFormed.optional(),
      args: z.array(wellFormed).optional().describe("The program's command-line arguments."),
      ...RUN_LIMITS,
    }),
    output: result({
      ok: z.boolean().describe('Whether it gave a value or exited with status 0.'),
      kind: z.enum(['value', 'exit', 'fault', 'rejected']),
      output: z.string().optional().describe('The value as PCD prints it.'),
      value: z.unknown().optional().describe('The value as JSON, unless it is too large or holds a function.'),
      status: z.number().optional().describe('The exit status.'),
      fault: result(FAULT).optional(),
      stdout: z.string(),
      stderr: z.string(),
      steps: z.number(),
      truncated: z.boolean().describe('Whether a text was cut short.'),
      ...DIAGNOSED,
    }),
  },
  test: {
    title: 'Test PCD',
    description:
      'Runs the `test "name" { … }` blocks of `source` in a sandbox. A failure shows where the values differ.',
    lane: 'run',
    input: z.strictObject({
      ...PROGRAM,
      filter: z.string().optional().describe('Only the tests whose name contains this.'),
      ...RUN_LIMITS,
    }),
    output: result({
      ok: z.boolean().describe('Whether at least one test ran, and all passed.'),
      passed: z.number(),
      failed: z.number(),
      tests: list(
        result({ name: z.string(), ...PLACE, status: z.enum(['passed', 'failed']), failure: result(FAULT).nullable() }),
      ),
      ...DIAGNOSED,
    }),
  },
  verify: {
    title: 'Prove PCD',
    description:
      'Tries to prove, for all inputs, the contracts and assertions, and that no index or division faults. A refuted obligation comes with inputs that broke it in a real run. `unknown` is not a proof.',
    lane: 'solve',
    input: z.strictObject(SOLVING),
    output: result({
      ok: z.boolean().describe('Whether every obligation is proved. See `counts`: there may be none.'),
      status,
      counts: result({ proved: z.number(), refuted: z.number(), unknown: z.number() }),
      functions: list(
        result({
          name: z.string(),
          line: z.number(),
          status,
          error: z.string().nullable(),
          assumes: z.string().optional().describe('What its proofs take for granted.'),
          obligations: list(
            result({
              ...OBLIGATION,
              status,
              counterexample: counterexample.optional(),
              reason: z.string().optional(),
              leaves: list(result({ file: z.string(), line: z.number() }))
                .optional()
                .describe('A proof holds only for runs that get there; others end at these places.'),
            }),
          ),
        }),
      ),
      ...DIAGNOSED,
    }),
  },
  policy_diff: {
    title: 'Compare two policies',
    description:
      'Tries to prove that the policy in `source` allows no action that the one in `old_source` does not. `refuted` comes with an action that was run through both. `unknown` is not a proof.',
    lane: 'solve',
    input: z.strictObject({
      ...PROGRAM,
      old_source: z.string().describe('The policy before the edit. It imports the same `files`.'),
      timeout_ms: amount.describe('Solving time for each question.'),
    }),
    output: result({
      ok: z.boolean().describe('Whether it is proved that nothing is newly allowed.'),
      ...FINDING,
      newly_blocked: result(FINDING).optional().describe('The same for the claim that nothing is newly blocked.'),
      ...DIAGNOSED,
    }),
  },
  describe: {
    title: 'Describe PCD',
    description: 'Lists the items of `source` with their signatures, inferred results, docs, contracts and effects.',
    lane: 'compile',
    input: z.strictObject(PROGRAM),
    output: result({
      ok: compiles,
      items: list(
        result({
          name: z.string(),
          kind: z.enum(['circuit', 'function', 'const', 'struct', 'enum', 'type']),
          line: z.number(),
          signature: z.string(),
          doc: z.string(),
          requires: list(z.string()),
          ensures: list(z.string()),
          effects: list(z.string()).nullable().describe('Null for data, and in a program with errors.'),
        }),
      ),
      ...DIAGNOSED,
    }),
  },
  annotate: {
    title: 'Propose preconditions',
    description:
      'Proposes the `requires` clauses that would close refuted obligations, each confirmed by the solver. A clause passes the duty to the callers, so verify the returned source again.',
    lane: 'solve',
    input: z.strictObject(SOLVING),
    output: result({
      ok: compiles,
      status: status.describe('Of the program as it was given.'),
      proposals: list(
        result({
          function: z.string(),
          line: z.number(),
          requires: list(z.string()),
          closes: list(result(OBLIGATION)),
        }),
      ),
      open: list(result({ function: z.string(), ...OBLIGATION })).describe('Refuted, and no clause was found.'),
      source: z.string().describe('With the proposals written in.'),
      ...DIAGNOSED,
    }),
  },
  audit: {
    title: 'Audit PCD',
    description:
      'For each function: who claims to have written and reviewed it and how confidently, beside its effects and proof status. The claims are annotations, and are not checked.',
    lane: 'solve',
    input: z.strictObject({
      ...SOLVING,
      policy: z.string().optional().describe('Any of min_confidence=0.9,contracts=all_verified,reviewed=all'),
    }),
    output: result({
      ok: z.boolean().describe('Whether the program compiles and breaks no rule.'),
      functions: list(
        result({
          name: z.string(),
          ...PLACE,
          authored_by: z.string().nullable(),
          reviewed_by: z.string().nullable(),
          effective_confidence: z.number(),
          effects: list(z.string()),
          proof: z.string(),
        }),
      ),
      violations: list(result({ rule: z.string(), function: z.string().nullable(), message: z.string() })),
      ...DIAGNOSED,
    }),
  },
  format: {
    title: 'Format PCD',
    description: 'Lays `source` out in the one standard style. With a syntax error it comes back unchanged.',
    lane: 'compile',
    input: z.strictObject(PROGRAM),
    output: result({
      ok: z.boolean().describe('Whether its syntax is right.'),
      source: z.string(),
      changed: z.boolean(),
      ...DIAGNOSED,
    }),
  },
  explain: {
    title: 'Explain an error or a name',
    description:
      'Explains an error or fault `code` with a wrong and a right example, or the codes that `source` gives, or the monomer, built-in or library function of a `name`.',
    lane: 'compile',
    input: z
      .strictObject({
        code: z.string().max(200).optional().describe('Such as E_OPEN_BRANCH or F_INDEX.'),
        name: z.string().max(200).optional().describe('Such as sort_by, len or MC_40.'),
        source: PROGRAM.source.optional(),
        files: PROGRAM.files,
      })
      .refine(({ code, name, source }) => (code ?? name ?? source) !== undefined, 'give `code`, `name` or `source`'),
    output: result({
      explanations: list(
        result({ code: z.string(), title: z.string(), text: z.string(), wrong: z.string(), right: z.string() }),
      ),
      entries: list(result({ kind: z.string(), name: z.string(), usage: z.string(), doc: z.string() })),
    }),
  },
} satisfies Record<string, Tool>;

export type ToolName = keyof typeof TOOLS;
export type Input<Name extends ToolName> = z.output<(typeof TOOLS)[Name]['input']>;
export type Output<Name extends ToolName> = z.output<(typeof TOOLS)[Name]['output']>;
