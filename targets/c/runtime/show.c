// `to_string`.
static double decimal(int64_t digits, int exponent) {
  char text[40];
  snprintf(text, sizeof text, "%" PRId64 "e%d", digits, exponent);
  return strtod(text, NULL);
}

// The fewest digits that read back as `x`, which is positive and finite, and the power of ten that goes with them.
static int64_t shortest_digits(double x, int *exponent) {
  // Where 15 digits or fewer do, rounding to 15 only adds zeros to them, except below the normal range.
  for (int count = isnormal(x) ? 15 : 1;; count++) {
    char text[40], *at = text;
    snprintf(text, sizeof text, "%.*e", count - 1, x);
    int64_t digits = 0;
    for (; *at != 'e'; at++) digits = *at == '.' ? digits : digits * 10 + (*at - '0');
    *exponent = atoi(at + 1) - count + 1;
    double nearest = strtod(text, NULL);
    if (nearest == x) return digits;
    // Above a power of two floats are twice as far apart as below, so the farther neighbour may still do.
    if (nearest < x && decimal(digits + 1, *exponent) == x) return digits + 1;
  }
}

static void add_zeros(Buffer *buffer, int count) {
  for (; count > 0; count--) add_string(buffer, "0");
}

static void add_magnitude(Buffer *buffer, double x) {
  int exponent = 0;
  int64_t digits = x < 1e15 && x == floor(x) ? (int64_t)x : shortest_digits(x, &exponent);
  for (; digits != 0 && digits % 10 == 0; digits /= 10) exponent++;
  char text[21] = {0}, *start = digits_of(digits, text + 20);
  int count = (int)strlen(start), point = count + exponent;
  bool scientific = point > 21 || point <= -6;
  int whole = scientific ? 1 : point < 0 ? 0 : point < count ? point : count;
  add_bytes(buffer, start, (size_t)whole);
  if (!scientific) add_zeros(buffer, whole == 0 ? 1 : exponent);
  if (whole < count || !scientific) add_string(buffer, whole < count ? "." : ".0");
  if (!scientific) add_zeros(buffer, -point);
  add_string(buffer, start + whole);
  if (scientific) add_string(buffer, point > 0 ? "e+" : "e"), add_int(buffer, point - 1);
}

static void add_float(Buffer *buffer, double x) {
  if (signbit(x) && !isnan(x)) add_string(buffer, "-");
  if (isfinite(x)) add_magnitude(buffer, fabs(x));
  else add_string(buffer, isnan(x) ? "NaN" : "inf");
}

static void add_literal(Buffer *buffer, const Text *text) {
  static const char PLAIN[] = "\n\t\r\\\"", ESCAPED[] = "ntr\\\"0";
  add_code(buffer, '"');
  for (uint32_t at = 0; at < text->length; at++) {
    uint32_t code = code_at(text, at);
    if (code >= ' ' && code != 0x7F && code != '"' && code != '\\') {
      add_code(buffer, code);
      continue;
    }
    char escape[16];
    const char *named = strchr(PLAIN, (int)code);
    if (named != NULL) snprintf(escape, sizeof escape, "\\%c", ESCAPED[named - PLAIN]);
    else snprintf(escape, sizeof escape, "\\u{%x}", (unsigned)code);
    add_string(buffer, escape);
  }
  add_code(buffer, '"');
}

static bool add_collection(Buffer *buffer, const Collection *collection, int depth) {
  const char *separator = "";
  add_string(buffer, collection->is_map ? "#{" : "[");
  for (uint32_t at = 0; at < collection->used; at++) {
    if (collection->is_map && collection->items[at | 1].tag == 0) continue;
    add_string(buffer, at & collection->is_map ? ": " : separator);
    if (!add_quoted(buffer, collection->items[at], depth)) return false;
    separator = ", ";
  }
  add_string(buffer, collection->is_map ? "}" : "]");
  return true;
}

static bool add_record(Buffer *buffer, Value value, int depth) {
  const Record *record = value.record;
  if (value.tag & FUNCTION) add_string(buffer, "<fn ");
  if (!(value.tag & TUPLE)) add_string(buffer, record->shape->name);
  if (value.tag & FUNCTION || record->size == 0) {
    add_string(buffer, value.tag & FUNCTION ? ">" : value.tag & STRUCT ? " {}" : value.tag & TUPLE ? "()" : "");
    return true;
  }
  add_string(buffer, value.tag & STRUCT ? " { " : "(");
  for (uint32_t at = 0; at < record->size; at++) {
    if (at > 0) add_string(buffer, ", ");
    if (value.tag & STRUCT) add_text(buffer, record->shape->fields[at]), add_string(buffer, ": ");
    if (!add_quoted(buffer, record->slots[at], depth)) return false;
  }
  add_string(buffer, value.tag & STRUCT ? " }" : value.tag & TUPLE && record->size == 1 ? ",)" : ")");
  return true;
}

// A value as it stands inside `depth` others. False after a fault.
static bool add_quoted(Buffer *buffer, Value value, int depth) {
  if (value.tag == I64) add_int(buffer, value.i);
  else if (value.tag == F64) add_float(buffer, value.f);
  else if (value.tag == BOOL) add_string(buffer, value.i ? "true" : "false");
  else if (value.tag & STRING) add_literal(buffer, value.text);
  else if (depth == MAX_VALUE_DEPTH) return value_too_deep().tag;
  else if (value.tag & (ARRAY | MAP) ? !add_collection(buffer, readable(value.collection), depth + 1) : !add_record(buffer, value, depth + 1)) return false;
  return buffer->count - buffer->continuations <= MAX_STRING_LENGTH || string_too_long().tag;
}

static Value op_to_string(Value value) {
  if (value.tag & STRING) return retain(value);
  if (value.tag == I64) {
    char digits[20], *end = digits + sizeof digits, *start = digits_of(value.i, end);
    return from_ascii(start, (size_t)(end - start));
  }
  Buffer buffer = {0};
  if (add_quoted(&buffer, value, 0)) return from_buffer(&buffer);
  free_buffer(&buffer);
  return NONE;
}

static Value op_type_of(Value value) { return from_string(kind_name(value)); }
