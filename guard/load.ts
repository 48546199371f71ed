// From a policy's file to a `Policy`, for the commands.
import type { Permissions } from '../host/embed/api.js';
import { UsageError } from '../host/errors.js';
import { inputValues } from '../host/inputs.js';
import { loadProgram, openablePath, supervisorOf } from '../host/node/load-program.js';
import { confinedImports } from '../host/node/permissions.js';
import { PLATFORM } from '../host/node/platform.js';
import { Policy } from '../host/policy/policy.js';
import type { Limits } from '../vm/limits.js';

export interface LoadSetting {
  readonly inputs: ReadonlyMap<string, string>;
  readonly limits: Limits;
  readonly allow?: Permissions;
  readonly warnings?: boolean;
  readonly isCached?: boolean;
  /** Is told of each import before it is read. */
  readonly onImport?: (path: string) => void;
}

/** Null after printing why the policy was rejected. Throws a `UsageError` if the inputs or permissions are wrong. */
export async function loadPolicy(file: string, setting: LoadSetting): Promise<{ policy: Policy; bir: string } | null> {
  const { inputs, limits, allow, warnings, isCached, onImport } = setting;
  if (allow?.process) throw new UsageError('a policy is always sandboxed, so it cannot be granted "process"');
  const read = confinedImports(file, allow?.read ?? []);
  const given = [...inputs.keys()];
  const loaded = await loadProgram(file, {
    isPolicy: true,
    isCached,
    warnings,
    read: (path) => (onImport?.(path), read(path)),
    extraInputs: given,
    milliseconds: limits.milliseconds,
  });
  if (loaded === null) return null;
  const { circuit } = loaded.program;
  if (circuit === undefined) throw new UsageError(`${file} has no circuit: a policy is one, as in PC policy { … }`);
  const policy = new Policy(circuit, {
    platform: PLATFORM,
    given,
    enter: (fixed, invoke) => inputValues(fixed, inputs, invoke),
    limits,
    allow,
    supervise: supervisorOf(limits.milliseconds),
    pathOf: openablePath(file, loaded),
  });
  policy.tryInputs();
  return {
    policy,
    // That of a cached policy is decoded only if it is asked for.
    get bir() {
      return loaded.bir;
    },
  };
}
