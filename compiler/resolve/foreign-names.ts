// The names that Python, Rust and JavaScript programmers type, and what PCD has for each.

function byWord(groups: Record<string, string>): ReadonlyMap<string, string> {
  return new Map(Object.entries(groups).flatMap(([value, words]) => words.split(' ').map((word) => [word, value])));
}

/** Other languages' words for the very same thing. */
export const SAME_VALUES = byWord({ true: 'True TRUE', false: 'False FALSE' });
export const SAME_TYPES = byWord({
  i64: 'int Int integer Integer long',
  f64: 'float Float double',
  string: 'str String',
  bool: 'boolean Boolean Bool',
  array: 'list List Vec Array',
  map: 'dict Dict HashMap Map',
});

/** Their words for something similar. */
export const SIMILAR_TYPES = byWord({
  i64: 'i8 i16 i32 u8 u16 u32 u64 usize isize byte number',
  f64: 'f32',
  string: 'char',
});

/** Functions that take the same arguments in the same order, so that `brikc fix` may write ours. */
export const SAME_FUNCTIONS = byWord({
  len: 'length size strlen',
  to_string: 'str String toString',
  parse_int: 'parseInt atoi',
  parse_float: 'float parseFloat',
  push: 'append push_back',
  contains: 'includes',
  has: 'contains_key containsKey has_key hasOwnProperty hasOwn',
  find: 'indexOf index_of',
  rfind: 'lastIndexOf',
  char_at: 'charAt',
  chr: 'fromCharCode fromCodePoint',
  slice: 'substring',
  sort: 'sorted toSorted sort_unstable',
  sort_by: 'sort_by_key sorted_by sortBy',
  reverse: 'reversed rev toReversed',
  concat: 'extend chain',
  flatten: 'flat',
  flat_map: 'flatMap',
  find_index: 'findIndex position',
  reduce: 'fold',
  any: 'some',
  all: 'every',
  drop: 'skip',
  unique: 'uniq distinct',
  min_by: 'min_by_key',
  max_by: 'max_by_key',
  group_by: 'groupBy',
  frequencies: 'Counter',
  items: 'entries',
  upper: 'to_uppercase toUpperCase to_upper uppercase upcase',
  lower: 'to_lowercase toLowerCase to_lower lowercase downcase',
  trim: 'strip',
  trim_start: 'lstrip trimStart trimLeft trim_left',
  trim_end: 'rstrip trimEnd trimRight trim_right',
  starts_with: 'startswith startsWith',
  ends_with: 'endswith endsWith',
  strip_prefix: 'removeprefix',
  strip_suffix: 'removesuffix',
  replace: 'replaceAll',
  lines: 'splitlines',
  words: 'split_whitespace split_ascii_whitespace',
  is_digit: 'isdigit isdecimal is_ascii_digit',
  is_alpha: 'isalpha is_ascii_alphabetic',
  is_space: 'isspace is_whitespace',
  pad_left: 'rjust padStart',
  pad_right: 'ljust padEnd',
  abs: 'fabs',
  pow: 'powi powf',
  parse: 'loads',
  stringify: 'dumps to_json',
  println: 'puts',
  read_file: 'read_to_string read_text',
  write_file: 'writeFileSync write_text',
  exists: 'existsSync',
  normalize: 'normpath',
  to_base64: 'b64encode btoa',
  from_base64: 'b64decode atob',
  assert_eq: 'assertEqual assert_equal assertEquals',
  'MC_52.SHA256': 'sha256 sha256_hex',
});

/** Ours differs at the edges, or there is a choice. */
export const SIMILAR_FUNCTIONS = byWord({
  'parse_int to_int': 'int Integer',
  parse_float: 'Number',
  to_int: 'trunc',
  type_of: 'type typeof',
  find: 'index',
  set: 'insert put',
  remove: 'delete del discard',
  merge: 'update assign',
  get: 'at nth getOrDefault',
  ord: 'charCodeAt codePointAt',
  unique: 'dedup',
  to_set: 'Set HashSet frozenset',
  is_digit: 'isnumeric is_numeric',
  is_alpha: 'is_alphabetic',
  find_all: 'findall matchAll',
  read_line: 'input readline',
  read_file: 'readFileSync',
  stringify: 'repr',
  'MC_53.RAND': 'randrange',
});

/** `Math.sqrt(2)`, `Math.pow(2, -1)` and `Math.round(-2.5)` compile as ours, but give other numbers. */
export const FALSE_FRIENDS = new Set(['sqrt', 'pow', 'round']);

/** What other languages write before such a name, as in `Math.max`. */
export const NAMESPACES = new Set('Math math JSON json Object Number String console base64 hashlib fs'.split(' '));

export const HELP = byWord({
  'PCD has no null: use `()` for "nothing", or an enum such as `enum Found { No, Yes(any) }`':
    'null nil None NULL undefined void Some Option',
  'end the circuit with `OUTPUT value;`, or write a line with `println` from "stdlib/io.pcd"': 'console printf',
  'write `len(x) == 0`': 'is_empty isEmpty',
  'PCD has no iterators, and values never change: leave this call out':
    'iter into_iter collect clone cloned copy to_owned to_vec as_str',
  'a function that fails throws, so its result needs no unwrapping: leave this call out': 'unwrap expect',
  'write a loop: `for x in xs { … }`': 'forEach for_each',
  'write `type_of(x) == "i64"`, or another of its names': 'isinstance isArray',
  'write an f-string such as `f"{x:.2}"`': 'toFixed zfill sprintf',
  'end the circuit with `OUTPUT value;`, or set its status with `MC_29.HALT(status);`': 'exit quit',
  'write `throw "message";`': 'panic Error Exception ValueError',
  'use a monomer: `MC_72.SIN`, `MC_73.COS`, `MC_74.TAN`, `MC_75.EXP`, `MC_76.LN` or `MC_77.LOG2`':
    'sin cos tan exp ln log2',
  'only `ensures { … }` sees the `result` of a function': 'result',
  "only a type's `requires { … }` sees `self`; a function takes its value as a parameter": 'self this',
});

export function typeMeantBy(word: string): string | undefined {
  return SAME_TYPES.get(word) ?? SIMILAR_TYPES.get(word);
}
