// Small blocks come from free lists, one for each size. Under the address sanitizer all come from malloc.
#if defined(__has_feature)
#if __has_feature(address_sanitizer)
#define POOLED_BYTES 0
#endif
#endif
#if defined(__SANITIZE_ADDRESS__) && !defined(POOLED_BYTES)
#define POOLED_BYTES 0
#endif
#ifndef POOLED_BYTES
#define POOLED_BYTES 256
#endif

enum { GRAIN = 16, PAGE_BYTES = 1 << 12, CHUNK_BYTES = 1 << 14, HUGE_BYTES = 1 << 22, MAX_DESTROY_DEPTH = 200 };

typedef struct Block {
  struct Block *next;
} Block;

static Block *free_blocks[POOLED_BYTES / GRAIN + 1];

COLD _Noreturn void out_of_memory(void);

static void *resize(void *block, uint64_t bytes) {
  void *resized = bytes > SIZE_MAX / 2 ? NULL : realloc(block, (size_t)bytes);
  if (resized == NULL) out_of_memory();
#ifdef __wasi__
  // The host may collect garbage whenever the memory grows, so it grows by a good part each time.
  static size_t pages;
  if (__builtin_wasm_memory_size(0) > pages) {
    void *volatile spare = malloc(__builtin_wasm_memory_size(0) / 4 << 16);
    free(spare);
    pages = __builtin_wasm_memory_size(0);
  }
#elif defined(MADV_HUGEPAGE)
  // Touching small pages one by one takes longer than most work on a large array.
  uintptr_t page = (uintptr_t)resized & ~(uintptr_t)(PAGE_BYTES - 1);
  if (bytes >= HUGE_BYTES) madvise((void *)page, (size_t)bytes + ((uintptr_t)resized - page), MADV_HUGEPAGE);
#endif
  return resized;
}

OUTLINE Block *new_blocks(size_t grains) {
  char *chunk = resize(NULL, CHUNK_BYTES);
  Block *first = NULL;
  for (size_t count = CHUNK_BYTES / (grains * GRAIN); count-- > 0;) {
    Block *block = (Block *)(chunk + count * grains * GRAIN);
    block->next = first;
    first = block;
  }
  return first;
}

// `bytes` is not 0.
INLINE void *allocate(uint64_t bytes) {
  if (bytes > POOLED_BYTES) return resize(NULL, bytes);
  size_t grains = (size_t)(bytes + GRAIN - 1) / GRAIN;
  Block *block = free_blocks[grains];
  if (UNLIKELY(block == NULL)) block = new_blocks(grains);
  free_blocks[grains] = block->next;
  return block;
}

INLINE void deallocate(void *memory, size_t bytes) {
  if (bytes > POOLED_BYTES) {
    free(memory);
  } else if (bytes > 0) {
    Block *block = memory, **list = &free_blocks[(bytes + GRAIN - 1) / GRAIN];
    block->next = *list;
    *list = block;
  }
}

static void *reallocate(void *memory, size_t before, uint64_t after) {
  if (before > POOLED_BYTES) return resize(memory, after);
  void *larger = allocate(after);
  if (before > 0) memcpy(larger, memory, before);
  deallocate(memory, before);
  return larger;
}

// Values that nothing holds and that are still to be destroyed: values nest deeper than calls can.
static struct {
  Value *values;
  size_t count, capacity;
  bool draining;
} doomed;

// As `release`, but nothing is destroyed before `drain`.
static void release_later(Value value) {
  if (!(value.tag & COUNTED) || --*value.refs > 0) return;
  if (doomed.count == doomed.capacity) {
    doomed.capacity = doomed.capacity * 2 + 16;
    doomed.values = resize(doomed.values, (uint64_t)doomed.capacity * sizeof(Value));
  }
  doomed.values[doomed.count++] = value;
}

static void dismantle(Value value, int depth);
static void leave_history(Collection *collection);

static void drain(void) {
  if (doomed.draining) return;
  doomed.draining = true;
  while (doomed.count > 0) dismantle(doomed.values[--doomed.count], 0);
  doomed.draining = false;
}

INLINE void release_parts(const Value *parts, uint32_t count, int depth) {
  for (uint32_t at = 0; at < count; at++) {
    if (!(parts[at].tag & COUNTED)) continue;
    if (UNLIKELY(depth == MAX_DESTROY_DEPTH)) release_later(parts[at]);
    else if (--*parts[at].refs == 0) dismantle(parts[at], depth + 1);
  }
}

static void dismantle(Value value, int depth) {
  if (value.tag & STRING) {
    Text *text = value.text;
    if (text->owner != NULL && --text->owner->refs == 0) dismantle(of_text(text->owner), depth);
    deallocate(text, sizeof(Text) + ((size_t)text->capacity << text->shift));
  } else if (value.tag & (ARRAY | MAP)) {
    Collection *collection = value.collection;
    if (collection->history != NULL) leave_history(collection);
    release_parts(collection->items, collection->used, depth);
    deallocate(collection->items, collection->capacity * sizeof(Value));
    if (collection->cells != NULL) deallocate(collection->cells, (collection->mask + 1) * sizeof(Cell));
    deallocate(collection, sizeof(Collection));
  } else {
    release_parts(value.record->slots, value.record->size, depth);
    deallocate(value.record, sizeof(Record) + value.record->size * sizeof(Value));
  }
}

OUTLINE void destroy(Value value) {
  dismantle(value, 0);
  if (UNLIKELY(doomed.count > 0)) drain();
}

// The slots are left to fill.
INLINE Record *new_record(const Shape *shape, uint32_t size) {
  Record *record = allocate(sizeof(Record) + size * sizeof(Value));
  record->refs = 1;
  record->size = size;
  record->shape = shape;
  return record;
}

// Takes both.
static Value new_pair(Value first, Value second) {
  Record *pair = new_record(NULL, 2);
  pair->slots[0] = first;
  pair->slots[1] = second;
  return of_record(pair, TUPLE | COUNTED);
}

// The items are left to fill.
static Collection *new_array(uint32_t size) {
  Collection *array = allocate(sizeof(Collection));
  Value *items = size == 0 ? NULL : allocate((uint64_t)size * sizeof(Value));
  *array = (Collection){.refs = 1, .size = size, .used = size, .capacity = size, .quick = ANY, .items = items};
  return array;
}
