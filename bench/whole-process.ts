// A workload as a user would run it: a whole process of about a second, `brikc run` beside Lua 5.4.
import { packagePath } from '../host/node/package.js';
import { LUA, source } from './contenders.js';
import type { WholeProcess } from './results.js';
import { BRIKC, shellLoop, timeInTurns } from './timing.js';
import { agreeing, type Effort, fewer, SIZES } from './workloads.js';

export async function measureWholeProcess(name: string, effort: Effort): Promise<WholeProcess> {
  const size = Math.ceil(SIZES[name] * 10 * effort.share);
  const shells = [
    shellLoop('"$@" --input "n=$line" </dev/null', [...BRIKC, 'run', source(name, 'pcd')]),
    shellLoop('echo "$line" | "$@"', [LUA.name, packagePath('bench/drivers/driver.lua'), source(name, 'lua')]),
  ];
  const runs = shells.map((shell) => () => shell.ask(String(size)));
  try {
    const [runOurs, runLua] = agreeing(name, ['brikc', LUA.name], runs);
    // Lua's time hardly varies, and three runs of it would be a tenth of the whole benchmark.
    const [lua] = await timeInTurns([runLua], 1);
    const [ours] = await timeInTurns([runOurs], fewer(effort));
    return { name, ms: ours.ms, luaMs: lua.ms };
  } finally {
    for (const shell of shells) shell.stop();
  }
}
