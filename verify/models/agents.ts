// `actions_of` gives some list of actions for each event. So a proof holds whatever the library extracts, and says
// nothing of whether it extracts the right ones. For a counterexample, each action is written as a tool call.
import { attempt, type Datum, everythingIn } from '../data.js';
import { caseOf } from '../operations/operation.js';
import { int, type Term } from '../smt/term.js';
import { type Items, just, remembering } from '../values/symbolic.js';
import { datumOfJson } from './json.js';
import { type LibrarySummary, opaque } from './summary.js';

const MAX_ACTIONS = 2;
const FOLDER = '/app';

/** Starting points for the search, since a model may hold strings too long to read. */
const PLAIN_CALLS: ReturnType<typeof toolCallOf>[] = [
  ['Read', { file_path: 'a' }],
  ['Write', { file_path: 'a' }],
];

function toolCallOf(action: Datum): [tool: string, input: object] {
  const parts =
    action.kind === 'enum' ? action.items.flatMap((item) => (item.kind === 'array' ? item.items : item)) : [];
  const texts = parts.map((part) => (part.kind === 'string' && part.value !== '' ? part.value : 'a'));
  const [first = 'a', second] = texts;
  switch (action.kind === 'enum' ? action.symbol.split('::')[1] : '') {
    case 'Read':
      return ['Read', { file_path: first }];
    case 'Write':
      return ['Write', { file_path: first, content: '' }];
    case 'Search':
      return ['Grep', { path: first, pattern: second }];
    case 'Run':
      return ['Bash', { command: texts.join(' ') || first }];
    case 'Fetch':
      return ['WebFetch', { url: first }];
    default:
      return [first, {}];
  }
}

function eventsOf(actions: readonly Datum[], cwd: string): Datum[] {
  const calls = [...actions.slice(0, MAX_ACTIONS).map(toolCallOf), ...PLAIN_CALLS];
  return calls.map(([tool_name, tool_input]) => datumOfJson({ tool_name, tool_input, cwd }));
}

/** Events that may lead to a call with these arguments, if they hold actions. Any path among them may be the folder. */
export function eventsWith(args: readonly Datum[]): Datum[] {
  const actions = args.flatMap(everythingIn).filter((each) => each.kind === 'enum' && /^Action\b/.test(each.symbol));
  const folders = args.flatMap((arg) => (arg.kind === 'string' && arg.value.startsWith('/') ? [arg.value] : []));
  return actions.length > 0 ? [...new Set([...folders, FOLDER])].flatMap((cwd) => eventsOf(actions, cwd)) : [];
}

export const actionsOf: LibrarySummary = (call, args) =>
  call.universe.once('actions', args, () => {
    const trusted = opaque(call, args);
    const { length, at } = caseOf<Items>(trusted.result);
    const read: Term[] = [];
    // Only the places that the execution has looked at say anything.
    const watched: Items = {
      ...caseOf<Items>(trusted.result),
      at: remembering((index) => (read.push(index), at(index))),
    };
    call.universe.common.examples.push((reading) => {
      const { model } = reading;
      const places = new Set(
        read.map((index) => model.asked(index) ?? -1n).filter((index) => index >= 0n && index < model.integer(length)),
      );
      const actions = [...places].flatMap((index) => attempt(() => reading.read(at(int(index)))) ?? []);
      return eventsOf(actions, FOLDER);
    });
    return { ...trusted, result: just(watched) };
  });
