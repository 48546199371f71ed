// Writes each function of the library once a process. Its text depends on the program only through the names that the
// plan gives to what it mentions. So the mentions are noted, and made again for the next program; if they get the same
// names, the text is the same.
import { flattened } from '../../vm/flattened.js';
import type { Source } from '../syntax/source.js';
import { emitFunction } from './functions.js';
import { type Callable, type Mention, Plan } from './plan.js';

interface Written {
  readonly name: string;
  readonly text: string;
  readonly mentions: readonly Mention[];
  readonly typesLength: number;
}

const written = new WeakMap<Callable, Written>();

function librarySourceOf(plan: Plan, callable: Callable): Source | undefined {
  const source =
    'source' in callable
      ? callable.source
      : 'kind' in callable && callable.kind === 'closure'
        ? plan.sources.get(callable)
        : undefined;
  return source?.id.startsWith('stdlib/') ? source : undefined;
}

/** Stops at the first that gets another name. Writing the function would have made those up to there too. */
function mentionAgain(plan: Plan, { mentions }: Written, source: Source): boolean {
  return mentions.every((mention) => {
    if (mention.isType) return plan.types.nameOf(mention.thing, mention.wanted) === mention.name;
    if ('kind' in mention.thing && mention.thing.kind === 'closure') plan.sources.set(mention.thing, source);
    return plan.functions.nameOf(mention.thing, mention.wanted) === mention.name;
  });
}

/** As `emitFunction`. */
export function emitCached(plan: Plan, callable: Callable, name: string): string {
  const source = librarySourceOf(plan, callable);
  // Another kind of plan names things in its own way, and a circuit's `ensures` changes what is called.
  if (source === undefined || plan.constructor !== Plan || plan.outputting.size > 0)
    return emitFunction(plan, callable, name);
  const before = written.get(callable);
  if (before?.name === name && mentionAgain(plan, before, source)) {
    plan.typesLength += before.typesLength;
    return before.text;
  }
  const { typesLength } = plan;
  const mentions = (plan.mentions = new Array<Mention>());
  const text = emitFunction(plan, callable, name);
  plan.mentions = undefined;
  // A variant's check has no declaration, and is another thing in each plan.
  if (mentions.every(({ thing }) => 'kind' in thing))
    written.set(callable, { name, text: flattened(text), mentions, typesLength: plan.typesLength - typesLength });
  return text;
}
