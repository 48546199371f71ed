// What translated code needs besides the operations on data.

// How a part of a huge function ends, if it gives no label at which to go on.
enum { PART_RETURNED = -1, PART_FAILED = -2 };

INLINE bool can_read(const Collection *array, int64_t index) { return (uint64_t)index < array->used; }

INLINE bool can_store(const Collection *array, Value item) { return array->refs == 1 && array->quick & item.tag; }

// These two take the item, after `can_store`.
INLINE void store_item(Collection *array, int64_t index, Value item) {
  Value before = array->items[index];
  array->items[index] = item;
  release(before);
}

INLINE void push_item(Collection *array, Value item) {
  array->items[array->used] = item;
  array->size = ++array->used;
}

// For a slot that is never read again through this reference to the record.
INLINE Value take_slot(Record *record, int at) {
  Value value = record->slots[at];
  if (record->refs != 1) return retain(value);
  record->slots[at].tag = 0;
  return value;
}

// The place in `outer` that holds `inner`, if nothing else does but one variable and nothing else holds `outer`.
INLINE Value *only_place(Value outer, Value key, Value inner) {
  if (!(outer.tag & (ARRAY | MAP)) || !(inner.tag & (ARRAY | MAP))) return NULL;
  Collection *holder = outer.collection;
  if (holder->refs != 1 || holder->history != NULL || inner.collection->refs != 2) return NULL;
  if (!(key.tag & (outer.tag & MAP ? I64 | STRING : I64))) return NULL;
  int64_t at = outer.tag & MAP ? (int64_t)cell_of(holder, key, hash_of(key))->entry * 2 - 1 : key.i;
  if (!can_read(holder, at)) return NULL;
  Value *place = &holder->items[at];
  return place->tag == inner.tag && place->collection == inner.collection ? place : NULL;
}

// Before `set(outer, key, update(inner))`, when neither is read again: `inner` can then be updated in place.
INLINE void lend(Value outer, Value key, Value inner) {
  Value *place = only_place(outer, key, inner);
  if (place == NULL) return;
  *place = UNIT;
  inner.collection->refs = 1;
}

// What a `for` walks.
static Value sequence_of(Value x) {
  if (x.tag & (ARRAY | STRING)) return retain(x);
  return x.tag & MAP ? op_keys(x) : wrong_kind("for needs an array, a string or a map", x);
}

INLINE Value next_in(Value sequence, int64_t index) {
  if (sequence.tag & ARRAY && can_read(sequence.collection, index)) return retain(sequence.collection->items[index]);
  return sequence.tag & STRING ? character(code_at(sequence.text, (size_t)index)) : element(sequence, of_int(index));
}

// Takes the map, which may be no value after a fault, and borrows the rest.
static Value with_entry(Value map, Value key, Value item) {
  if (!map.tag) return NONE;
  if (key.tag & (STRING | I64)) return put(map, key, retain(item));
  return abandon(wrong_kind("a map key must be string or i64", key), map, NONE);
}

COLD Value not_callable(Value callee, uint32_t count) {
  if (!(callee.tag & FUNCTION)) return wrong_kind("a call needs a function", callee);
  const Shape *shape = callee.record->shape;
  const char *plural = shape->arity == 1 ? "" : "s";
  return fault(F_TYPE, "%s takes %i argument%s, got %i", shape->name, (int64_t)shape->arity, plural, (int64_t)count);
}

COLD Value raise_text(Stop code, Value value) {
  Value message = op_to_string(value);
  return message.tag ? stop(code, message) : NONE;
}

COLD Value end_output(Value value) { return stop(OUTPUT, retain(value)); }
COLD Value end_status(Value status) { return stop(EXIT, status); }
COLD Value end_throw(Value value) { return raise_text(F_THROW, value); }
COLD Value end_fail(Value message) { return raise_text(F_CONTRACT, message); }
COLD Value end_unmatched(Value value) { return wrong_kind("no arm of the match fits", value); }

COLD Value end_halt(Value status) {
  return status.tag & (I64 | BOOL) ? stop(EXIT, of_int(status.i & 255)) : wrong_kind("MC_29.HALT needs an i64", status);
}

static Value op_assert(Value condition, Value message) {
  if (condition.i != 0) return UNIT;
  if (!message.tag) return fault(F_CONTRACT, "assertion failed");
  if (message.tag & STRING) return fault(F_CONTRACT, "assertion failed: %t", message.text);
  return fault(F_CONTRACT, "assertion failed: %v", message);
}

static Value op_assert_eq(Value a, Value b) {
  return equal(a, b, 0) ? UNIT : stopped ? NONE : fault(F_CONTRACT, "assertion failed: %v != %v", a, b);
}

static Value op__ask_runner(Value request) {
  return fault(F_DENIED, "this works only in a test that `brikc test` runs");
}

INLINE Value mc24_if(Value condition, Value a, Value b) { return retain(condition.i != 0 ? a : b); }
INLINE Value mc30_noop(void) { return of_int(0); }
