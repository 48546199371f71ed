// A run, from the command line to the exit status.
enum { EXIT_USAGE = 2, EXIT_FAULT = 3, FRAMES_AT_EACH_END = 10 };

COLD _Noreturn void out_of_memory(void) {
  static const char message[] = "fault F_LIMIT: out of memory\n";
  write_all(1, pending_output.bytes, pending_output.count);
  write_all(2, (const unsigned char *)message, sizeof message - 1);
  _Exit(EXIT_FAULT);
}

static void add_place(Buffer *report, Frame frame) {
  add_string(report, frame.routine->file), add_string(report, ":"), add_int(report, frame.line);
}

// It points at the innermost call outside the bundled library.
static void add_fault(Buffer *report) {
  int own = 0, hidden = trace_length - 2 * FRAMES_AT_EACH_END;
  while (own < trace_length && strncmp(trace[own].routine->file, "stdlib/", 7) == 0) own++;
  add_place(report, trace[own < trace_length ? own : 0]);
  add_string(report, ": fault "), add_string(report, FAULT_CODES[stopped]), add_string(report, ": ");
  add_text(report, stop_value.text), add_string(report, "\n");
  for (int at = 0; at < trace_length; at++) {
    if (at == FRAMES_AT_EACH_END && hidden > 1) {
      add_string(report, "  ... "), add_int(report, hidden), add_string(report, " more calls\n");
      at += hidden;
    }
    add_string(report, "  in "), add_string(report, trace[at].routine->name), add_string(report, " at ");
    add_place(report, trace[at]), add_string(report, "\n");
  }
}

// Ends a run that has stopped. The calls that it left may not have let go of their values.
static _Noreturn void end_run(Frame place, bool is_usage) {
  Buffer report = {0};
  if (stopped == EXIT && flush_output()) _Exit((int)stop_value.i);
  write_all(1, pending_output.bytes, pending_output.count);
  if (trace_length == 0) leave(place.routine, place.line);
  if (is_usage) add_string(&report, "error: "), add_text(&report, stop_value.text), add_string(&report, "\n");
  else add_fault(&report);
  write_all(2, report.bytes, report.count);
  _Exit(is_usage ? EXIT_USAGE : EXIT_FAULT);
}

// Takes the value. False after a fault.
static bool print_output(Value value) {
  Value shown = value.tag & TUPLE && value.record->size == 0 ? of_literal(&empty_text) : op_to_string(value);
  release(value);
  if (!shown.tag) return false;
  uint32_t length = shown.text->length;
  bool printed = print(shown, length == 0 || code_at(shown.text, length - 1) == '\n' ? "" : "\n").tag;
  release(shown);
  return printed && flush_output();
}

// Where the circuit gave its value, if it did so in its own body.
static int output_line;

static void *run_circuit(void *unused) {
  Frame place = {&program->routine, program->line};
  Value given = NONE, *inputs = NULL;
  if (program->input_reader != NULL) {
    given = program->input_reader(0, NULL, NULL);
    if (!given.tag) end_run(place, stopped == F_THROW);
    inputs = readable(given.collection)->items;
    for (uint32_t at = 0; at < given.collection->size; at++) retain(inputs[at]);
    release(program_arguments);
    program_arguments = *inputs++;
  }
  Value result = program->circuit(0, NULL, inputs);
  bool returned = result.tag;
  if (output_line != 0) place.line = output_line;
  if (stopped == OUTPUT) place = trace[0], result = resume();
  if (!result.tag || !print_output(result)) end_run(place, false);
  if (!returned) _Exit(0);
  release(given);
  return NULL;
}

#ifdef __wasi__
// The linker sets the size of the stack. WASI has no working folder, so the host may name one.
static void on_own_stack(void *(*work)(void *)) {
  const char *folder = getenv("PWD");
  if (folder != NULL) chdir(folder);
  work(NULL);
}
#else
// The deepest calls that the program can make need more stack than a process starts with. Only what is used is backed.
static void on_own_stack(void *(*work)(void *)) {
  enum { GUARD_BYTES = 1 << 20 };
  uint64_t bytes = program->stack_bytes < SIZE_MAX / 4 ? program->stack_bytes : SIZE_MAX / 4 + 1;
  int flags = MAP_PRIVATE | MAP_ANON;
#ifdef MAP_NORESERVE
  flags |= MAP_NORESERVE;
#endif
  void *stack;
  while ((stack = mmap(NULL, (size_t)bytes, PROT_READ | PROT_WRITE, flags, -1, 0)) == MAP_FAILED) {
    if ((bytes = bytes / 2 / GUARD_BYTES * GUARD_BYTES) < 4 * GUARD_BYTES) out_of_memory();
  }
  mprotect(stack, GUARD_BYTES, PROT_NONE);
  ignore_signal(SIGPIPE);
#ifdef __GLIBC__
  // A thread would get a heap of its own, which grows by a system call for every page.
  mallopt(M_ARENA_MAX, 1);
#endif
  pthread_attr_t attributes;
  pthread_t thread;
  pthread_attr_init(&attributes);
  pthread_attr_setstack(&attributes, stack, (size_t)bytes);
  if (pthread_create(&thread, &attributes, work, NULL) != 0) out_of_memory();
  pthread_attr_destroy(&attributes);
  // Signals go to the thread that runs the circuit, so one that it sends to itself arrives before it goes on.
  sigset_t all;
  sigfillset(&all);
  pthread_sigmask(SIG_BLOCK, &all, NULL);
  pthread_join(thread, NULL);
}
#endif

static void prepare(const Program *chosen, int count, char **arguments) {
  program = chosen;
  prepare_texts();
  if (getentropy(&hash_seed, sizeof hash_seed) != 0) hash_seed = (uint64_t)time(NULL);
  is_interactive = isatty(1);
  program_arguments = of_array(new_array(0));
  for (int at = 1; at < count; at++) append_item(program_arguments.collection, from_string(arguments[at]));
}

static int run_program(const Program *chosen, int count, char **arguments) {
  prepare(chosen, count, arguments);
  on_own_stack(run_circuit);
  return 0;
}
