// Reading and updating collections. An update takes over the caller's references to the collection and to the value to
// store, even if it faults.
INLINE uint32_t length_of(Value x) {
  return x.tag & (ARRAY | MAP) ? x.collection->size : x.tag & STRING ? x.text->length : x.record->size;
}

INLINE Value op_len(Value x) { return of_int(length_of(x)); }

INLINE bool is_inside(Value x, int64_t index) { return (uint64_t)index < length_of(x); }

COLD Value missing(Value x, Value key) {
  if (x.tag & MAP) return fault(F_INDEX, "the map has no key %v", key);
  return fault(F_INDEX, "index %i is outside the %s of length %i", key.i, kind_name(x), (int64_t)length_of(x));
}

// No value, without a fault, if there is none.
static Value element(Value x, Value key) {
  if (x.tag & MAP) return retain(look_up(x.collection, key));
  if (!is_inside(x, key.i)) return NONE;
  if (x.tag & STRING) return character(code_at(x.text, (size_t)key.i));
  if (x.tag & ARRAY && is_recent(x.collection)) return retain(earlier_item(x.collection, (uint32_t)key.i));
  return retain(x.tag & ARRAY ? readable(x.collection)->items[key.i] : x.record->slots[key.i]);
}

static Value op_index(Value x, Value key) {
  Value found = element(x, key);
  return found.tag ? found : missing(x, key);
}

static Value op_ord(Value s) { return s.text->length > 0 ? of_int(code_at(s.text, 0)) : missing(s, of_int(0)); }

static Value op_get(Value x, Value key, Value fallback) {
  Value found = element(x, key);
  if (found.tag) return found;
  return fallback.tag ? retain(fallback) : x.tag & MAP ? of_literal(&empty_text) : missing(x, key);
}

static Value op_has(Value x, Value key) {
  return of_bool(x.tag & MAP ? look_up(x.collection, key).tag != 0 : is_inside(x, key.i));
}

static Value op_find(Value x, Value wanted) {
  if (x.tag & STRING) return of_int(search(x.text, wanted.text, 0));
  const Collection *array = readable(x.collection);
  for (uint32_t at = 0; at < array->size && !stopped; at++) {
    if (equal(array->items[at], wanted, 0)) return of_int(at);
  }
  return stopped ? NONE : of_int(-1);
}

static Value op_contains(Value x, Value wanted) {
  if (x.tag & MAP) return op_has(x, wanted);
  Value found = op_find(x, wanted);
  return found.tag ? of_bool(found.i >= 0) : NONE;
}

static Value copy_of(const Value *items, uint32_t from, uint32_t to) {
  Collection *array = new_array(to - from);
  for (uint32_t at = from; at < to; at++) array->items[at - from] = retain(items[at]);
  return of_array(array);
}

static Value op_slice(Value x, Value start, Value end) {
  uint32_t from = clamped(start.i, 0, length_of(x)), to = clamped(end.i, from, length_of(x));
  return x.tag & STRING ? slice_text(x, from, to) : copy_of(readable(x.collection)->items, from, to);
}

// The keys of a map from 0, its values from 1.
static Value every_other(const Collection *map, uint32_t first) {
  Collection *array = new_array(map->size);
  for (uint32_t at = first, filled = 0; at < map->used; at += 2) {
    if (map->items[at | 1].tag != 0) array->items[filled++] = retain(map->items[at]);
  }
  return of_array(array);
}

static Value op_keys(Value x) {
  if (x.tag & MAP) return every_other(readable(x.collection), 0);
  Collection *names = new_array(x.record->size);
  for (uint32_t at = 0; at < names->size; at++) names->items[at] = of_literal(x.record->shape->fields[at]);
  return of_array(names);
}

static Value op_values(Value x) {
  return x.tag & MAP ? every_other(readable(x.collection), 1) : copy_of(x.record->slots, 0, x.record->size);
}

static Value mc16_alloc(Value count) {
  if (count.i < 0 || count.i > MAX_ARRAY_LENGTH) return count.i < 0 ? negative("size", count.i) : array_too_long();
  Collection *zeros = new_array((uint32_t)count.i);
  for (uint32_t at = 0; at < zeros->size; at++) zeros->items[at] = of_int(0);
  return of_array(zeros);
}

static Value mc20_copy(Value array) { return retain(array); }
static Value mc22_zero(Value array) { return mc16_alloc(op_len(array)); }

// Lets go of what a failed update took.
COLD Value abandon(Value result, Value collection, Value item) {
  release(collection);
  release(item);
  return result;
}

static Value op_push(Value a, Value item) {
  if (a.collection->size == MAX_ARRAY_LENGTH) return abandon(array_too_long(), a, item);
  Collection *array = writable_for(a.collection, NONE, item);
  append_item(array, item);
  remember(array, APPENDED, NONE);
  return of_array(array);
}

static Value op_pop(Value a) {
  if (a.collection->size == 0) return abandon(fault(F_INDEX, "pop of an empty array"), a, NONE);
  Collection *array = writable(a.collection);
  Value last = array->items[array->size = --array->used];
  remember(array, POPPED, retain(last));
  return new_pair(of_array(array), last);
}

INLINE void overwrite(Collection *collection, uint32_t at, Value item) {
  Value before = collection->items[at];
  collection->items[at] = item;
  remember(collection, (int32_t)at, before);
}

static Value put(Value m, Value key, Value item) {
  if (m.collection->size == MAX_MAP_SIZE && !look_up(m.collection, key).tag) {
    return abandon(fault(F_LIMIT, "a map would have more than %i entries", (int64_t)MAX_MAP_SIZE), m, item);
  }
  Collection *map = writable_for(m.collection, key, item);
  uint32_t entry = cell_of(map, key, hash_of(key))->entry;
  if (entry != 0) {
    overwrite(map, entry * 2 - 1, item);
  } else {
    append_item(map, retain(key));
    append_item(map, item);
    index_entry(map, map->used - 1);
    remember(map, APPENDED, NONE);
  }
  return of_map(map);
}

static Value op_set(Value x, Value key, Value item) {
  if (x.tag & MAP) return put(x, key, item);
  if (!is_inside(x, key.i)) return abandon(missing(x, key), x, item);
  Collection *array = writable_for(x.collection, NONE, item);
  overwrite(array, (uint32_t)key.i, item);
  return of_array(array);
}

static Value mc21_swap(Value a, Value i, Value j) {
  if (!is_inside(a, i.i) || !is_inside(a, j.i)) return abandon(missing(a, is_inside(a, i.i) ? j : i), a, NONE);
  Collection *array = writable(a.collection);
  Value first = retain(array->items[i.i]);
  overwrite(array, (uint32_t)i.i, retain(array->items[j.i]));
  overwrite(array, (uint32_t)j.i, first);
  return of_array(array);
}

static Value remove_key(Value m, Value key) {
  uint32_t entry = cell_of(readable(m.collection), key, hash_of(key))->entry;
  if (entry == 0) return m;
  Collection *map = writable(m.collection);
  unindex_entry(map, entry * 2 - 1);
  overwrite(map, entry * 2 - 1, NONE);
  if (map->used / 2 > map->size * 2 + SMALL) {
    if (map->history != NULL) part_from_history(map);
    compact(map);
  }
  return of_map(map);
}

static Value op_remove(Value x, Value key) {
  if (x.tag & MAP) return remove_key(x, key);
  if (!is_inside(x, key.i)) return abandon(missing(x, key), x, NONE);
  if (x.collection->refs > 1 || x.collection->history != NULL) {
    Value copy = op_slice(x, of_int(0), op_len(x));
    release(x);
    x = copy;
  }
  Value *items = x.collection->items, removed = items[key.i];
  x.collection->size = --x.collection->used;
  memmove(items + key.i, items + key.i + 1, (size_t)(x.collection->size - key.i) * sizeof(Value));
  release(removed);
  return x;
}

// Takes `a`.
static Value join_arrays(Value a, Value b) {
  uint32_t more = b.collection->size;
  if (a.collection->size + more > MAX_ARRAY_LENGTH) return abandon(array_too_long(), a, NONE);
  if (a.collection->refs > 1 && more * 8 > a.collection->size) {
    Value copy = op_slice(a, of_int(0), op_len(a));
    release(a);
    a = copy;
  }
  for (uint32_t at = 0; at < more; at++) a = op_push(a, retain(readable(b.collection)->items[at]));
  return a;
}

// Takes `a`.
static Value op_add(Value a, Value b) {
  if ((a.tag | b.tag) & STRING) return mc40_concat(a, b);
  return a.tag & ARRAY ? join_arrays(a, b) : add_numbers(a, b);
}
