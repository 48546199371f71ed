import { LuaEngine, LuaFactory } from 'wasmoon';

const luaModule = await new LuaFactory().getLuaModule();

export function script(seed: number): string {
  return `local names, totals, rows, all = {}, {}, {}, 0
for name in ("ada,bob,cy,dee,eve"):gmatch("[^,]+") do names[#names + 1] = name end
for i = 0, 39 do
  local name = names[(i * 7 + ${seed}) % 5 + 1]
  local cents = (i * 131 + ${seed}) % 1000
  if cents >= 100 then
    if not totals[name] then rows[#rows + 1] = { name = name, place = #rows } end
    totals[name] = (totals[name] or 0) + cents
  end
end
table.sort(rows, function(a, b)
  if totals[a.name] == totals[b.name] then return a.place < b.place end
  return totals[a.name] > totals[b.name]
end)
local labels = {}
for i = 1, 3 do labels[i] = rows[i].name:upper() .. "=" .. totals[rows[i].name] end
for _, cents in pairs(totals) do all = all + cents end
return table.concat(labels, " ") .. " of " .. all
`;
}

export function evaluate(source: string): string {
  const lua = new LuaEngine(luaModule);
  const result = lua.doStringSync(source) as string;
  lua.global.close();
  return result;
}

export async function sumOfCalls(count: number, next: (index: number) => Promise<number>): Promise<number> {
  const lua = new LuaEngine(luaModule);
  lua.global.set('fetch', next);
  const source = `local total = 0 for i = 0, ${count - 1} do total = total + fetch(i):await() end return total`;
  const total = (await lua.doString(source)) as number;
  lua.global.close();
  return total;
}
