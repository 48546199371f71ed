import { MONTY_PACKAGE } from './sandbox.js';

/** The part of the package that is used here. Its own types are absent where it is not installed. */
interface MontyPackage {
  Monty: new (source: string) => { run(): unknown };
  runMontyAsync(script: unknown, options: { externalFunctions: object }): Promise<unknown>;
}

const { Monty, runMontyAsync } = (await import(MONTY_PACKAGE)) as MontyPackage;

export function script(seed: number): string {
  return `def label(row):
    return f"{row[0].upper()}={row[1]}"

def report():
    names = "ada,bob,cy,dee,eve".split(",")
    totals = {}
    for i in range(40):
        name = names[(i * 7 + ${seed}) % 5]
        cents = (i * 131 + ${seed}) % 1000
        if cents >= 100:
            totals[name] = totals.get(name, 0) + cents
    top = sorted(totals.items(), key=lambda row: -row[1])[:3]
    labels = " ".join([label(row) for row in top])
    return f"{labels} of {sum(totals.values())}"

report()
`;
}

export function evaluate(source: string): string {
  return new Monty(source).run() as string;
}

/** The host awaits each answer while the script is paused, so the script needs no `await` of its own. */
export async function sumOfCalls(count: number, next: (index: number) => Promise<number>): Promise<number> {
  const source = `total = 0\nfor i in range(${count}):\n    total += fetch(i)\ntotal`;
  const externalFunctions = { fetch: (index: unknown) => next(index as number) };
  return (await runMontyAsync(new Monty(source), { externalFunctions })) as number;
}
