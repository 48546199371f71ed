// The hash index of a map, by linear probing. A removed entry keeps its key, has no value and is not in the index.
enum { FEWEST_CELLS = 8 };

// Differs from run to run, so that no input can be made to collide. It never shows, since maps keep their order.
static uint64_t hash_seed;

INLINE uint64_t mix(uint64_t bits) {
  bits = (bits ^ bits >> 32) * 0x9E3779B97F4A7C15u;
  return (bits ^ bits >> 29) * 0xBF58476D1CE4E5B9u;
}

OUTLINE uint32_t hash_text(Text *text) {
  size_t count = bytes_in(text), at = 0;
  uint64_t hash = hash_seed + count, word;
  for (; at + sizeof word <= count; at += sizeof word) {
    memcpy(&word, text->data + at, sizeof word);
    hash = mix(hash ^ word);
  }
  for (word = 0; at < count; at++) word = word << 8 | text->data[at];
  return text->hash = (uint32_t)(mix(hash ^ word) >> 32) | 1u << 31;
}

INLINE uint32_t hash_of(Value key) {
  if (key.tag == I64) return (uint32_t)(mix((uint64_t)key.i ^ hash_seed) >> 32);
  return key.text->hash != 0 ? key.text->hash : hash_text(key.text);
}

INLINE bool same_key(Value a, Value b) {
  return a.tag == I64 ? b.tag == I64 && a.i == b.i : b.tag != I64 && same_text(a.text, b.text);
}

// The cell of the key, or the empty one where it would go.
INLINE Cell *cell_of(const Collection *map, Value key, uint32_t hash) {
  for (uint32_t at = hash;; at++) {
    Cell *cell = &map->cells[at & map->mask];
    if (cell->entry == 0 || (cell->hash == hash && same_key(key, map->items[cell->entry * 2 - 2]))) return cell;
  }
}

// No value, without a fault, if the key is missing.
INLINE Value value_of_key(const Collection *map, Value key) {
  const Cell *cell = cell_of(map, key, hash_of(key));
  return cell->entry == 0 ? NONE : map->items[cell->entry * 2 - 1];
}

static void new_cells(Collection *map, uint32_t count) {
  map->cells = memset(allocate((uint64_t)count * sizeof(Cell)), 0, count * sizeof(Cell));
  map->mask = count - 1;
}

static void place_cell(Collection *map, Cell cell) {
  uint32_t at = cell.hash;
  while (map->cells[at & map->mask].entry != 0) at++;
  map->cells[at & map->mask] = cell;
}

// `at` is the place of the entry's value in the items.
static void index_entry(Collection *map, uint32_t at) {
  uint32_t count = map->mask + 1;
  if (++map->size > count / 2) {
    Cell *cells = map->cells;
    new_cells(map, count * 2);
    for (uint32_t old = 0; old < count; old++) {
      if (cells[old].entry != 0) place_cell(map, cells[old]);
    }
    deallocate(cells, count * sizeof(Cell));
  }
  place_cell(map, (Cell){hash_of(map->items[at - 1]), at / 2 + 1});
}

// The cells that follow move up, so that no search ends early at the gap.
static void unindex_entry(Collection *map, uint32_t at) {
  Value key = map->items[at - 1];
  uint32_t gap = (uint32_t)(cell_of(map, key, hash_of(key)) - map->cells);
  for (uint32_t next = (gap + 1) & map->mask; map->cells[next].entry != 0; next = (next + 1) & map->mask) {
    if (((next - map->cells[next].hash) & map->mask) < ((next - gap) & map->mask)) continue;
    map->cells[gap] = map->cells[next];
    gap = next;
  }
  map->cells[gap].entry = 0;
  map->size--;
}

static Collection *new_map(void) {
  Collection *map = new_array(0);
  map->is_map = true;
  new_cells(map, FEWEST_CELLS);
  return map;
}

// Closes the gaps that removed entries left.
static void compact(Collection *map) {
  uint32_t used = map->used;
  deallocate(map->cells, (map->mask + 1) * sizeof(Cell));
  new_cells(map, FEWEST_CELLS);
  map->used = map->size = 0;
  for (uint32_t at = 0; at < used; at += 2) {
    if (map->items[at + 1].tag == 0) {
      release(map->items[at]);
      continue;
    }
    map->items[map->used++] = map->items[at];
    map->items[map->used++] = map->items[at + 1];
    index_entry(map, map->used - 1);
  }
}
