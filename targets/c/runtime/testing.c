// Runs the cases of `--emit-tests`, all in one process, and reports in the Test Anything Protocol.
typedef struct {
  const char *title;
  Entry entry;
  Value arguments, program_arguments, environment, input;
  Stop ending; // OUTPUT also stands for a result. RUNNING is any ending but a fault.
  Value value;
  Value printed; // No value if it does not matter.
} Case;

static int cases_run, cases_failed;

static void run_cases(void);

OUTLINE Value make_array(uint32_t count, const Value *items) { return copy_of(items, 0, count); }

OUTLINE Value make_map(uint32_t count, const Value *items) {
  Value map = of_map(new_map());
  for (uint32_t at = 0; at < count; at += 2) map = with_entry(map, items[at], items[at + 1]);
  return map;
}

OUTLINE Value make_record(const Shape *shape, uint64_t kind, uint32_t count, const Value *slots) {
  Record *record = new_record(shape, count);
  for (uint32_t at = 0; at < count; at++) record->slots[at] = slots[at];
  return of_record(record, kind | COUNTED);
}

// Text tells 1 from 1.0 and finds NaN equal to itself, which `==` does not.
static void add_outcome(Buffer *buffer, Stop ending, Value value, Value printed) {
  add_string(buffer, ending == OUTPUT ? "" : ending == EXIT ? "the exit status " : FAULT_CODES[ending]);
  if (ending == OUTPUT || ending == EXIT) add_quoted(buffer, value, 0);
  if (printed.tag && printed.text->length > 0) add_string(buffer, " after printing "), add_quoted(buffer, printed, 0);
}

OUTLINE void run_case(Case test) {
  program_arguments = test.program_arguments;
  given_environment = test.environment;
  input.buffer.count = input.at = 0;
  input.ended = !(input.touched = false);
  add_text(&input.buffer, test.input.text);
  Value value = test.entry(0, NULL, test.arguments.collection->items);
  Stop ending = value.tag ? OUTPUT : stopped;
  if (!value.tag) value = resume();
  Value printed = from_buffer(&pending_output);
  Buffer got = {0}, wanted = {0};
  add_outcome(&got, ending, value, printed);
  if (test.ending == RUNNING) add_string(&wanted, "no fault");
  else add_outcome(&wanted, test.ending, test.value, test.printed);
  bool passed = test.ending == RUNNING ? ending >= OUTPUT : strcmp(terminated(&got), terminated(&wanted)) == 0;
  printf("%s %d - %s\n", passed ? "ok" : "not ok", ++cases_run, test.title);
  if (!passed) printf("# expected %s\n# got %s\n", terminated(&wanted), terminated(&got));
  cases_failed += !passed;
  free_buffer(&got);
  free_buffer(&wanted);
}

static void *run_and_report(void *unused) {
  run_cases();
  printf("1..%d\n# %d passed, %d failed\n", cases_run, cases_run - cases_failed, cases_failed);
  fflush(stdout);
  _Exit(cases_failed > 0);
}

static int run_tests(const Program *tested) {
  prepare(tested, 0, NULL);
  is_captured = true;
  on_own_stack(run_and_report);
  return 1;
}
