// Faults, and the other early ends of a run. C has no exceptions, so the cause is recorded here, and each function then
// returns `NONE` to its caller until one of them has a `catch`.
typedef enum { RUNNING, F_DIV_ZERO, F_INDEX, F_TYPE, F_IO, F_THROW, F_CONTRACT, F_DENIED, F_LIMIT, OUTPUT, EXIT } Stop;

static const char *const FAULT_CODES[] = {
  [F_DIV_ZERO] = "F_DIV_ZERO", [F_INDEX] = "F_INDEX",       [F_TYPE] = "F_TYPE",     [F_IO] = "F_IO",
  [F_THROW] = "F_THROW",       [F_CONTRACT] = "F_CONTRACT", [F_DENIED] = "F_DENIED", [F_LIMIT] = "F_LIMIT",
};

static Stop stopped;
// The message, the output or the exit status.
static Value stop_value;

typedef struct {
  const Routine *routine;
  int line;
} Frame;

// The calls that were left, innermost first.
static Frame trace[MAX_CALL_DEPTH + 2];
static int trace_length;

// For translated functions, which keep the source line of a fault in `line`.
#define FAIL(label, at) do { line = at; goto label; } while (0)

// Takes the value.
COLD Value stop(Stop reason, Value value) {
  stopped = reason;
  stop_value = value;
  trace_length = 0;
  return NONE;
}

COLD void leave(const Routine *routine, int line) { trace[trace_length++] = (Frame){routine, line}; }

// Gives the value of the stop, and runs on.
static Value resume(void) {
  Value value = stop_value;
  stopped = RUNNING;
  stop_value = NONE;
  return value;
}

static Value caught(void) { return stopped <= F_THROW ? resume() : NONE; }

static void add_description(Buffer *buffer, Value value) {
  if (value.tag & (STRUCT | ENUM)) add_string(buffer, value.record->shape->name);
  else if (!(value.tag & TUPLE)) add_string(buffer, kind_name(value));
  else if (value.record->size == 0) add_string(buffer, "()");
  else add_string(buffer, "tuple of "), add_int(buffer, value.record->size);
}

static bool add_quoted(Buffer *buffer, Value value, int depth);

// In the format, %s is a C string, %i an int64_t, %t a Text, %k the kind of a Value and %v a Value as it is quoted.
COLD Value fault(Stop code, const char *format, ...) {
  Buffer message = {0};
  bool written = true;
  va_list arguments;
  va_start(arguments, format);
  for (; *format != 0 && written; format++) {
    if (*format != '%') add_bytes(&message, format, 1);
    else if (*++format == 's') add_string(&message, va_arg(arguments, const char *));
    else if (*format == 'i') add_int(&message, va_arg(arguments, int64_t));
    else if (*format == 't') add_text(&message, va_arg(arguments, Text *));
    else if (*format == 'k') add_description(&message, va_arg(arguments, Value));
    else written = add_quoted(&message, va_arg(arguments, Value), 0);
  }
  va_end(arguments);
  if (written) return stop(code, from_buffer(&message));
  free_buffer(&message);
  return NONE;
}

COLD Value string_too_long(void) {
  return fault(F_LIMIT, "a string would be longer than %i characters", (int64_t)MAX_STRING_LENGTH);
}

COLD Value array_too_long(void) {
  return fault(F_LIMIT, "an array would be longer than %i elements", (int64_t)MAX_ARRAY_LENGTH);
}

COLD Value value_too_deep(void) {
  return fault(F_LIMIT, "a value nests more than %i levels deep", (int64_t)MAX_VALUE_DEPTH);
}

COLD Value call_too_deep(void) { return fault(F_LIMIT, "calls nest more than %i deep", (int64_t)MAX_CALL_DEPTH); }

COLD Value negative(const char *what, int64_t n) { return fault(F_INDEX, "the %s %i is negative", what, n); }

COLD Value wrong_kind(const char *needs, Value value) { return fault(F_TYPE, "%s, got %k", needs, value); }

// Operands that fit no signature of their operation.
COLD Value mistyped(const char *opening, Value a, Value b, Value c) {
  const char *format = c.tag ? "%s%k, %k, %k)" : b.tag ? "%s%k, %k)" : "%s%k)";
  return fault(F_TYPE, format, opening, a, b, c);
}
