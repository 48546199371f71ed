// The run-time check of an annotation.
static bool implies(const Type *type, const Type *other) {
  if (type == other || other->kind == ANY) return true;
  if (type->kind != other->kind || type->symbol != other->symbol) return false;
  if (other->count == 0 && other->kind != TUPLE) return true;
  if (type->count != other->count) return false;
  for (uint32_t at = 0; at < type->count; at++) {
    if (!implies(type->parts[at], other->parts[at])) return false;
  }
  return true;
}

static bool admits(const Type *type, Value value);

static bool admits_items(const Type *type, Collection *collection) {
  if (collection->known != NULL && implies(collection->known, type)) return true;
  if (type->parts[0]->kind == ANY && type->parts[type->count - 1]->kind == ANY) return true;
  readable(collection);
  for (uint32_t at = 0; at < collection->used; at++) {
    bool removed = collection->is_map && collection->items[at | 1].tag == 0;
    if (!removed && !admits(type->parts[at & collection->is_map], collection->items[at])) return false;
  }
  collection->known = type;
  update_quick(collection);
  return true;
}

static bool admits(const Type *type, Value value) {
  if (!(value.tag & type->kind)) return false;
  if (type->kind == STRUCT || type->kind == ENUM) return value.record->shape->symbol == type->symbol;
  if (type->kind != TUPLE) return type->count == 0 || admits_items(type, value.collection);
  if (value.record->size != type->count) return false;
  for (uint32_t at = 0; at < type->count; at++) {
    if (!admits(type->parts[at], value.record->slots[at])) return false;
  }
  return true;
}

// Whether the collection would keep its known type with this item in it. `key` is no value for an array.
INLINE bool keeps_type(const Collection *collection, Value key, Value item) {
  const Type *type = collection->known;
  return type == NULL || (admits(type->parts[type->count - 1], item) && (key.tag == 0 || admits(type->parts[0], key)));
}

// As `writable`, for storing `item`. That may hold the old version, which the check may read, so the check is first.
INLINE Collection *writable_for(Collection *collection, Value key, Value item) {
  bool keeps = keeps_type(collection, key, item);
  collection = writable(collection);
  if (UNLIKELY(!keeps)) {
    collection->known = NULL;
    update_quick(collection);
  }
  return collection;
}

COLD Value misfit(Value value, const Type *type, Text *what) {
  bool inside = value.tag & type->kind & (ARRAY | MAP) || (value.tag & type->kind & TUPLE && value.record->size == type->count);
  return fault(F_TYPE, "%t must be %s, got %k%s", what, type->text, value, inside ? " with other contents" : "");
}
