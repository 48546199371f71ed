// Runs a Lua workload on wasmoon once for each size on standard input, and prints each result.
import { readFileSync } from 'node:fs';
import { createInterface } from 'node:readline';
import { LuaFactory } from 'wasmoon';

const lua = await new LuaFactory().createEngine();
lua.doStringSync(`run = (function()\n${readFileSync(process.argv[2], 'utf8')}\nend)()`);
for await (const size of createInterface({ input: process.stdin }))
  console.log(lua.doStringSync(`return tostring(run(${Number(size)}))`));
