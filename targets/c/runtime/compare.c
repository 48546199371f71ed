// Order and structural equality.
typedef enum { BELOW = 1, SAME = 2, ABOVE = 4, UNORDERED = 8 } Order;

#define ORDER_OF(a, b) ((a) < (b) ? BELOW : (a) > (b) ? ABOVE : (a) == (b) ? SAME : UNORDERED)

// Exact, though not every integer is a double.
static Order order_int_float(int64_t n, double x) {
  if ((double)n != x) return ORDER_OF((double)n, x);
  return x >= 0x1p63 ? BELOW : ORDER_OF(n, (int64_t)x);
}

static Order order_numbers(Value a, Value b) {
  if (a.tag != F64) return b.tag == F64 ? order_int_float(a.i, b.f) : ORDER_OF(a.i, b.i);
  if (b.tag == F64) return ORDER_OF(a.f, b.f);
  Order reversed = order_int_float(b.i, a.f);
  return reversed == BELOW ? ABOVE : reversed == ABOVE ? BELOW : reversed;
}

static Order order_texts(const Text *a, const Text *b) {
  uint32_t common = a->length < b->length ? a->length : b->length, at = 0;
  while (at < common && code_at(a, at) == code_at(b, at)) at++;
  return at < common ? ORDER_OF(code_at(a, at), code_at(b, at)) : ORDER_OF(a->length, b->length);
}

// No value, without a fault, if the key is missing.
static Value look_up(Collection *map, Value key) {
  return is_recent(map) ? earlier_entry(map, key) : value_of_key(readable(map), key);
}

static bool equal(Value a, Value b, int depth);

static bool equal_parts(const Value *a, const Value *b, uint32_t count, int depth) {
  for (uint32_t at = 0; at < count; at++) {
    if (!equal(a[at], b[at], depth)) return false;
  }
  return true;
}

static bool equal_collections(Collection *a, Collection *b, int depth) {
  readable(a);
  readable(b);
  if (!a->is_map) return equal_parts(a->items, b->items, a->size, depth);
  for (uint32_t at = 0; at < a->used; at += 2) {
    if (a->items[at + 1].tag != 0 && !equal(a->items[at + 1], look_up(b, a->items[at]), depth)) return false;
  }
  return true;
}

// Also false after a fault. One and the same value may differ from itself, by holding a NaN.
static bool equal(Value a, Value b, int depth) {
  if (a.tag & (I64 | F64 | BOOL)) return b.tag & (I64 | F64 | BOOL) && order_numbers(a, b) == SAME;
  if (!(a.tag & b.tag & ANY)) return false;
  if (a.tag & STRING) return same_text(a.text, b.text);
  if (a.tag & (ARRAY | MAP)) {
    if (a.collection->size != b.collection->size) return false;
    return depth == MAX_VALUE_DEPTH ? value_too_deep().tag : equal_collections(a.collection, b.collection, depth + 1);
  }
  if (a.record->shape != b.record->shape || a.record->size != b.record->size) return false;
  if (a.record->size > 0 && depth == MAX_VALUE_DEPTH) return value_too_deep().tag;
  return equal_parts(a.record->slots, b.record->slots, a.record->size, depth + 1);
}

static Value op_eq(Value a, Value b) { return equal(a, b, 0) ? of_bool(true) : stopped ? NONE : of_bool(false); }
static Value op_ne(Value a, Value b) { return equal(a, b, 0) ? of_bool(false) : stopped ? NONE : of_bool(true); }

// Arrays and tuples go by their first unequal elements, and else by their lengths. UNORDERED also after a fault.
static Order order_values(Value a, Value b, int depth) {
  if (a.tag & (I64 | F64 | BOOL) && b.tag & (I64 | F64 | BOOL)) return order_numbers(a, b);
  if (a.tag & b.tag & STRING) return order_texts(a.text, b.text);
  if (!(a.tag & b.tag & (ARRAY | TUPLE))) {
    if (equal(a, b, 0)) return SAME;
    if (!stopped) fault(F_TYPE, "cannot order the elements (%s, %s)", kind_name(a), kind_name(b));
    return UNORDERED;
  }
  if (depth == MAX_VALUE_DEPTH) {
    value_too_deep();
    return UNORDERED;
  }
  bool is_array = a.tag & ARRAY;
  uint32_t left = is_array ? a.collection->size : a.record->size, right = is_array ? b.collection->size : b.record->size;
  if (is_array) {
    readable(a.collection);
    readable(b.collection);
  }
  for (uint32_t at = 0; at < left && at < right; at++) {
    Order answer = is_array ? order_values(a.collection->items[at], b.collection->items[at], depth + 1)
                            : order_values(a.record->slots[at], b.record->slots[at], depth + 1);
    if (answer != SAME) return answer;
  }
  return ORDER_OF(left, right);
}

INLINE Value is_in_order(Value a, Value b, int wanted) {
  if (a.tag & STRING) return of_bool(order_texts(a.text, b.text) & wanted);
  if (!(a.tag & (ARRAY | TUPLE))) return of_bool(order_numbers(a, b) & wanted);
  Order answer = order_values(a, b, 0);
  return answer == UNORDERED && stopped ? NONE : of_bool(answer & wanted);
}

static Value op_lt(Value a, Value b) { return is_in_order(a, b, BELOW); }
static Value op_le(Value a, Value b) { return is_in_order(a, b, BELOW | SAME); }
static Value op_gt(Value a, Value b) { return is_in_order(a, b, ABOVE); }
static Value op_ge(Value a, Value b) { return is_in_order(a, b, ABOVE | SAME); }
