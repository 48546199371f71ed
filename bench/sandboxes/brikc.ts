import { compile, type Program, type RunResult } from 'brikc';

export function script(seed: number): string {
  return `import "stdlib/array.pcd";
import "stdlib/string.pcd";

fn label(row) { f"{upper(row[0])}={row[1]}" }

PC report {
    let names = split("ada,bob,cy,dee,eve", ",");
    let totals = #{};
    loop(40) as i {
        let name = names[(i * 7 + ${seed}) % 5];
        let cents = (i * 131 + ${seed}) % 1000;
        if cents >= 100 {
            let totals = set(totals, name, get(totals, name, 0) + cents);
        }
    }
    let rows = keys(totals).map(|name| (name, totals[name]));
    let top = rows.sort_by(|row| -row[1]).take(3);
    let all = sum(values(totals));
    OUTPUT f"{top.map(label).join(" ")} of {all}";
}
`;
}

function programOf(source: string): Program {
  const compiled = compile(source);
  if (!compiled.ok) throw new Error(compiled.diagnostics[0].message);
  return compiled.program;
}

function valueOf(result: RunResult): unknown {
  if (result.kind !== 'value') throw new Error(`the script gave no value: ${JSON.stringify(result)}`);
  return result.value;
}

export function evaluate(source: string): string {
  return valueOf(programOf(source).run()) as string;
}

export async function sumOfCalls(count: number, next: (index: number) => Promise<number>): Promise<number> {
  const program = programOf(`extern fn next(index: i64) -> i64;
    PC calls { let total = 0; loop(${count}) as i { let total = total + next(i); } OUTPUT total; }`);
  return valueOf(await program.runAsync({}, { host: { next } })) as number;
}
