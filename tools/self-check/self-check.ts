// Rebuilds the self-hosted compiler from the installed package, for `brikc bootstrap` and `brikc check --self`.
import { mkdirSync } from 'node:fs';
import { join, sep } from 'node:path';
import { bootstrap, type Generation } from '../../bootstrap/bootstrap.js';
import { RECORD_FILE, recordText } from '../../bootstrap/record.js';
import { describeFailure, describeFixpoint, reportJson, rowEnd, rowStart, TABLE_HEAD } from '../../bootstrap/report.js';
import { canGenerateCode } from '../../vm/jit/install.js';
import type { Engine } from '../../vm/run.js';
import { EXIT, UsageError } from '../../host/errors.js';
import { writeOutput } from '../../host/node/output-files.js';
import { nodeHost } from '../../host/node/node-host.js';
import { packagePath } from '../../host/node/package.js';
import { recordedHash } from '../../host/node/recorded-hash.js';

export interface RebuildOptions {
  /** The folder for `gen1.bir` to `gen4.bir`. */
  readonly out?: string;
  readonly engine?: Engine;
  readonly json?: boolean;
  /** Makes the new hash the recorded one. */
  readonly record?: boolean;
}

function makeFolder(path: string): void {
  try {
    mkdirSync(path, { recursive: true });
  } catch (error) {
    const { code } = error as NodeJS.ErrnoException;
    throw new UsageError(`cannot make the folder ${path}: ${code === 'EEXIST' ? 'it is a file' : code}`);
  }
}

/** Prints the report, and sets the exit status if there is no fixpoint. Tells whether it has the recorded hash. */
export function rebuild({ out, engine, json, record }: RebuildOptions): boolean {
  if (engine === 'jit' && !canGenerateCode()) {
    throw new UsageError('--engine jit needs to generate code, which this process forbids');
  }
  if (out !== undefined) makeFolder(out);
  const show = (text: string): void => void (json || process.stdout.write(text));
  const onBuilt = (generation: Generation): void => {
    show(rowEnd(generation));
    if (out !== undefined) writeOutput(join(out, `gen${generation.number}.bir`), generation.bir);
  };
  show(TABLE_HEAD);
  const { generations, verdict } = bootstrap({
    entry: packagePath('selfhost', 'brikc.pcd').replaceAll(sep, '/'),
    host: nodeHost({ args: [] }),
    engine,
    onStart: (number) => show(rowStart(number)),
    onBuilt,
  });
  if (record && verdict.kind === 'fixpoint') writeOutput(packagePath(RECORD_FILE), recordText(verdict.sha256));
  const recorded = recordedHash();
  show(verdict.kind === 'failure' ? '     failed\n\n' : '\n');
  if (json) process.stdout.write(`${JSON.stringify(reportJson(generations, verdict, recorded))}\n`);
  else if (verdict.kind === 'fixpoint') process.stdout.write(describeFixpoint(verdict.sha256, recorded));
  else process.stderr.write(describeFailure(verdict));
  if (verdict.kind !== 'fixpoint') process.exitCode = EXIT.rejected;
  return verdict.kind === 'fixpoint' && verdict.sha256 === recorded;
}

/** Unlike `brikc bootstrap`, this also fails on a fixpoint with another hash. */
export function checkSelf(json?: boolean): void {
  if (!rebuild({ json })) process.exitCode = EXIT.rejected;
}
