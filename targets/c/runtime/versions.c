// The version log, which updates an array or a map without copying it while the old value is still held, as by a
// struct, an outer array or a `catch`.
//
// The update makes a new version, which takes over the old version's items and changes them in place. The versions
// share a `History` that records what each change overwrote. If an old version is read again, it is rebuilt: the newest
// items are copied, and the changes are undone in the copy. If the newest version is freed first, its changes are
// undone in place and the version before it gets the items back. Versions hold no counted references to each other, so
// they form no cycle.
enum { SMALL = 8, RECENT = 16, APPENDED = -1, POPPED = -2 };

typedef struct {
  int32_t at; // A place in the items, APPENDED or POPPED.
  Value before;
  Collection *version; // The one that undoing this change gives, if it is alive.
} Change;

struct History {
  Collection *newest;
  uint32_t olds, count, capacity;
  Change *changes;
};

INLINE bool is_handed_on(const Collection *collection) {
  return collection->history != NULL && collection->history->newest != collection;
}

static bool is_plain(const Type *type) { return type->count == 0 && !(type->kind & (TUPLE | STRUCT | ENUM) && type->kind != ANY); }

static void update_quick(Collection *collection) {
  const Type *element = collection->known == NULL ? NULL : collection->known->parts[0];
  if (collection->history != NULL) collection->quick = 0;
  else if (element == NULL) collection->quick = ANY;
  else collection->quick = !collection->is_map && is_plain(element) ? element->kind : 0;
}

OUTLINE void grow(Collection *collection, uint32_t more) {
  uint64_t capacity = (uint64_t)collection->used + (more > collection->used ? more : collection->used);
  if (capacity < 4) capacity = 4;
  if (!collection->is_map && capacity > MAX_ARRAY_LENGTH) capacity = MAX_ARRAY_LENGTH;
  collection->items = reallocate(collection->items, collection->capacity * sizeof(Value), capacity * sizeof(Value));
  collection->capacity = (uint32_t)capacity;
}

// Takes the item. A map's size is counted by its index.
INLINE void append_item(Collection *collection, Value item) {
  if (UNLIKELY(collection->used == collection->capacity)) grow(collection, 1);
  collection->items[collection->used++] = item;
  if (!collection->is_map) collection->size++;
}

// Takes `before`.
static void undo(Collection *collection, int32_t at, Value before) {
  if (at == POPPED) {
    append_item(collection, before);
  } else if (at == APPENDED) {
    if (collection->is_map) unindex_entry(collection, collection->used - 1);
    else collection->size--;
    for (int count = 1 + collection->is_map; count > 0; count--) release_later(collection->items[--collection->used]);
  } else {
    if (collection->items[at].tag == 0) index_entry(collection, (uint32_t)at);
    release_later(collection->items[at]);
    collection->items[at] = before;
  }
}

// Afterwards both have the same items, which one of them must give up or copy.
static void share_items(Collection *to, const Collection *from) {
  to->size = from->size;
  to->used = from->used;
  to->capacity = from->capacity;
  to->items = from->items;
  to->cells = from->cells;
  to->mask = from->mask;
}

static void give_up_items(Collection *collection) {
  collection->used = collection->capacity = 0;
  collection->items = NULL;
  collection->cells = NULL;
}

static void copy_items(Collection *collection) {
  const Value *items = collection->items;
  collection->capacity = collection->used + 2 > MAX_ARRAY_LENGTH ? collection->used : collection->used + 2;
  collection->items = allocate((uint64_t)collection->capacity * sizeof(Value));
  for (uint32_t at = 0; at < collection->used; at++) collection->items[at] = retain(items[at]);
  size_t bytes = (collection->mask + 1) * sizeof(Cell);
  if (collection->is_map) collection->cells = memcpy(allocate(bytes), collection->cells, bytes);
}

// The newest version gives its items back to the one before it. Leaves values to `drain`.
static void leave_history(Collection *collection) {
  History *history = collection->history;
  if (history->newest == collection) {
    Change change;
    do {
      change = history->changes[--history->count];
      undo(collection, change.at, change.before);
    } while (change.version == NULL);
    history->changes[history->count].version = NULL;
    share_items(change.version, collection);
    give_up_items(collection);
    history->newest = change.version;
  } else {
    history->changes[collection->mark].version = NULL;
  }
  collection->history = NULL;
  if (--history->olds > 0) return;
  for (uint32_t at = 0; at < history->count; at++) release_later(history->changes[at].before);
  history->newest->history = NULL;
  update_quick(history->newest);
  deallocate(history->changes, history->capacity * sizeof(Change));
  deallocate(history, sizeof(History));
}

// Gives a version items of its own.
OUTLINE void part_from_history(Collection *collection) {
  History *history = collection->history;
  Collection own = *history->newest;
  copy_items(&own);
  for (uint32_t at = history->count; is_handed_on(collection) && at-- > collection->mark;) {
    undo(&own, history->changes[at].at, retain(history->changes[at].before));
  }
  leave_history(collection);
  share_items(collection, &own);
  update_quick(collection);
  drain();
}

// The same collection, with its items.
INLINE Collection *readable(Collection *collection) {
  if (UNLIKELY(is_handed_on(collection))) part_from_history(collection);
  return collection;
}

// Whether it handed its items on so lately that an item is quicker to find in the history than by rebuilding it.
// A swap, as in `set(set(a, i, a[j]), j, a[i])`, reads such a version.
INLINE bool is_recent(const Collection *collection) {
  return is_handed_on(collection) && collection->history->count - collection->mark <= RECENT;
}

// These two borrow from a recent version. `index` is in range.
OUTLINE Value earlier_item(const Collection *array, uint32_t index) {
  const History *history = array->history;
  for (uint32_t at = array->mark, size = array->size; at < history->count; at++) {
    const Change *change = &history->changes[at];
    if (change->at == APPENDED) size++;
    else if ((change->at == POPPED ? --size : (uint32_t)change->at) == index) return change->before;
  }
  return history->newest->items[index];
}

OUTLINE Value earlier_entry(const Collection *map, Value key) {
  const History *history = map->history;
  const Change *first = history->changes + map->mark, *end = history->changes + history->count;
  const Value *items = history->newest->items;
  uint32_t used = history->newest->used;
  for (const Change *change = first; change < end; change++) used -= change->at == APPENDED ? 2 : 0;
  for (const Change *change = first; change < end; change++) {
    uint32_t at = change->at == APPENDED ? (used += 2) - 1 : (uint32_t)change->at;
    if (same_key(key, items[at - 1])) return change->before;
  }
  return value_of_key(history->newest, key);
}

// Takes the collection, and gives an equal one that nothing else holds. `remember` must follow.
OUTLINE Collection *take_over(Collection *old) {
  History *history = old->history;
  if (history != NULL && (history->newest != old || history->count > old->used + SMALL)) part_from_history(old);
  if (old->refs == 1) return old;
  Collection *fresh = allocate(sizeof(Collection));
  *fresh = *old;
  fresh->refs = 1;
  old->refs--;
  if (old->history == NULL && old->used <= SMALL) {
    copy_items(fresh);
    return fresh;
  }
  if (old->history == NULL) {
    fresh->history = old->history = allocate(sizeof(History));
    *old->history = (History){.capacity = 2, .changes = allocate(2 * sizeof(Change))};
  }
  history = old->history;
  history->newest = fresh;
  history->olds++;
  history->changes[old->mark = history->count].version = old;
  old->quick = fresh->quick = 0;
  give_up_items(old);
  return fresh;
}

INLINE Collection *writable(Collection *collection) {
  return LIKELY(collection->refs == 1 && collection->history == NULL) ? collection : take_over(collection);
}

// There is always room for one more change, so that `take_over` can put its version there.
static void add_change(History *history, int32_t at, Value before) {
  history->changes[history->count].at = at;
  history->changes[history->count].before = before;
  if (++history->count == history->capacity) {
    size_t bytes = history->capacity * sizeof(Change);
    history->changes = reallocate(history->changes, bytes, (uint64_t)bytes * 2);
    history->capacity *= 2;
  }
  history->changes[history->count].version = NULL;
}

// Notes a change that has been made, and takes what was there before.
INLINE void remember(Collection *collection, int32_t at, Value before) {
  if (LIKELY(collection->history == NULL)) release(before);
  else add_change(collection->history, at, before);
}
