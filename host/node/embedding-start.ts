// Evaluates the bundle of the embedding API with V8's bytecode from the cache. Parsing and compiling brikc itself
// would take most of a short process's time.
//
// Bytecode covers only the functions that have run. So a process that finds none runs an example as it exits, and saves
// what it then has. Only the installation's own folder is used, since whoever can write there could change brikc anyway.
import { fileURLToPath } from 'node:url';
import { runInThisContext, Script } from 'node:vm';
import type { CompileResult, RunResult } from '../embed/api.js';
import { bytecodeKey, claimTraining } from './bytecode-key.js';
import { DiskCache, shortHash } from './cache.js';

/** The part of the API that is used here. */
interface Api {
  compile(source: string): CompileResult;
}

type Bundle = (builtin: unknown, moduleUrl: string | undefined) => Api;

/** A user's bundle has another place, or none. */
const OWN_PLACE = /(?<=\/dist)\/host\/node\/embedding\.js$/;

const EXAMPLE = `import "stdlib/array.pcd";
import "stdlib/json.pcd" { parse, stringify };
import "stdlib/string.pcd";

const LEAST = 2;

struct Order { name: string, cents: i64 }

fn price(order: Order) -> i64 {
    match order.name { "gift" => 0, _ if order.cents < LEAST => LEAST, _ => order.cents }
}

fn allows(action) { get(action, "tool", "") == "read" || !starts_with(action.path, "/etc/") && true }

PC example(text: string) {
    let totals = #{ "none": 0.5 };
    let orders = [];
    for name in split(text, ",") { let orders = push(orders, Order { name, cents: len(name) * 3 % 7 }); }
    loop(30) as i {
        let order = orders[i % len(orders)];
        if i > 1 { let totals = set(totals, order.name, get(totals, order.name, 0) + price(order)); } else { continue; }
    }
    while len(orders) > 9 { let (orders, _) = pop(orders); }
    let rows = keys(totals).map(|name| (upper(name), -totals[name])).sort_by(|row| row[1]);
    let again = try { parse(stringify(totals)) } catch (problem) { problem };
    OUTPUT [f"{rows.filter(|row| row[1] != 0).map(|row| row[0]).join(" ")} of {sum(values(totals))}", again];
}`;

export function rehearse({ compile }: Api): RunResult[] {
  const compiled = compile(EXAMPLE);
  if (!compiled.ok) return [];
  const { program } = compiled;
  return [program.run({ text: 'tea,gift,a' }), program.call('allows', [{ tool: 'write', path: '/a', more: [1, 0.5] }])];
}

function evaluateCached(text: string, hash: string, dist: string, start: (script: Script) => Api): Api {
  const filename = `${dist}/host/node/embedding.js`;
  const key = bytecodeKey(hash, filename);
  if (key === undefined) return start(new Script(text, { filename }));
  const cache = new DiskCache(dist, 'installation');
  // V8 takes bytecode only under the flags that it was saved with.
  const flags = [...process.execArgv.filter((word) => word.startsWith('--')), process.env.NODE_OPTIONS];
  const name = `embedding-${process.version}-${shortHash(process.execPath + flags.join())}.bytecode`;
  const cachedData = cache.read(name, key);
  const script = new Script(text, { filename, cachedData });
  const api = start(script);
  if (cachedData === undefined) {
    process.on('exit', () => {
      try {
        if (!claimTraining(cache, name, key)) return;
        rehearse(api);
        cache.write(name, key, script.createCachedData());
      } catch {
        // How the host's process ends must not depend on the cache.
      }
    });
  }
  return api;
}

/** `text` is a `Bundle`, which gets the last two arguments. */
export function evaluateBundle(text: string, hash: string, builtin: unknown, url: string | undefined): Api {
  // Under a test runner with a realm of its own, such as Jest, results and errors must belong to that realm.
  if (runInThisContext('Object') !== Object) return ((0, eval)(text) as Bundle)(builtin, url);
  const start = (script: Script): Api => (script.runInThisContext() as Bundle)(builtin, url);
  if (url?.startsWith('file:') !== true || !OWN_PLACE.test(url)) return start(new Script(text, { filename: 'brikc' }));
  return evaluateCached(text, hash, fileURLToPath(url.replace(OWN_PLACE, '')), start);
}
