// How strings are stored, and their conversion to and from UTF-8.
enum { NARROW = 0, WIDE = 2, ASCII = 128, REPLACEMENT = 0xFFFD };

static Text empty_text = {.data = (unsigned char *)""};
static Text ascii_texts[ASCII];
static unsigned char ascii_bytes[ASCII];

static void prepare_texts(void) {
  for (int code = 0; code < ASCII; code++) {
    ascii_bytes[code] = (unsigned char)code;
    ascii_texts[code] = (Text){.length = 1, .data = &ascii_bytes[code]};
  }
}

INLINE uint32_t code_at(const Text *text, size_t at) {
  return LIKELY(text->shift == NARROW) ? text->data[at] : ((const uint32_t *)text->data)[at];
}

INLINE void put_code(Text *text, size_t at, uint32_t code) {
  if (text->shift == NARROW) text->data[at] = (unsigned char)code;
  else ((uint32_t *)text->data)[at] = code;
}

INLINE size_t bytes_in(const Text *text) { return (size_t)text->length << text->shift; }

// The characters are left to fill.
static Text *new_text(uint32_t length, uint32_t capacity, uint32_t shift) {
  uint64_t bytes = (sizeof(Text) + ((uint64_t)capacity << shift) + GRAIN - 1) / GRAIN * GRAIN;
  Text *text = allocate(bytes);
  capacity = (uint32_t)((bytes - sizeof(Text)) >> shift);
  *text = (Text){1, length, 0, shift, length, capacity, NULL, (unsigned char *)(text + 1)};
  return text;
}

static Value new_view(Text *owner, unsigned char *data, uint32_t length) {
  Text *view = allocate(sizeof(Text));
  owner->refs++;
  *view = (Text){1, length, 0, owner->shift, 0, 0, owner, data};
  return of_text(view);
}

OUTLINE Value wide_character(uint32_t code) {
  Text *text = new_text(1, 1, WIDE);
  put_code(text, 0, code);
  return of_text(text);
}

INLINE Value character(uint32_t code) {
  return LIKELY(code < ASCII) ? of_literal(&ascii_texts[code]) : wide_character(code);
}

static void copy_codes(Text *to, size_t at, const Text *from, size_t start, size_t count) {
  if (to->shift == from->shift) memcpy(to->data + (at << to->shift), from->data + (start << to->shift), count << to->shift);
  else for (size_t done = 0; done < count; done++) put_code(to, at + done, code_at(from, start + done));
}

static Value from_ascii(const void *bytes, size_t count) {
  if (count <= 1) return count == 0 ? of_literal(&empty_text) : character(*(const unsigned char *)bytes);
  Text *text = new_text((uint32_t)count, (uint32_t)count, NARROW);
  memcpy(text->data, bytes, count);
  return of_text(text);
}

INLINE bool same_text(const Text *a, const Text *b) {
  if (a == b) return true;
  if (a->length != b->length || a->shift != b->shift) return false;
  return a->length == 0 || (a->data[0] == b->data[0] && memcmp(a->data, b->data, bytes_in(a)) == 0);
}

// Bytes that grow. They are followed by room for a NUL.
typedef struct {
  unsigned char *bytes;
  size_t count, capacity;
  size_t continuations; // How many of them `add_code` wrote after the first of a character.
} Buffer;

static unsigned char *room_in(Buffer *buffer, size_t count) {
  if (buffer->capacity - buffer->count <= count) {
    uint64_t capacity = (uint64_t)buffer->count + buffer->count / 2 + count + 64;
    buffer->bytes = reallocate(buffer->bytes, buffer->capacity, capacity);
    buffer->capacity = (size_t)capacity;
  }
  return buffer->bytes + buffer->count;
}

static void free_buffer(Buffer *buffer) {
  deallocate(buffer->bytes, buffer->capacity);
  *buffer = (Buffer){0};
}

static void add_bytes(Buffer *buffer, const void *bytes, size_t count) {
  if (count > 0) memcpy(room_in(buffer, count), bytes, count);
  buffer->count += count;
}

static void add_string(Buffer *buffer, const char *string) { add_bytes(buffer, string, strlen(string)); }

static void add_code(Buffer *buffer, uint32_t code) {
  unsigned char *bytes = room_in(buffer, 4);
  size_t more = (code >= 0x80) + (code >= 0x800) + (code >= 0x10000);
  for (size_t at = more; at > 0; at--, code >>= 6) bytes[at] = (unsigned char)(0x80 | (code & 0x3F));
  bytes[0] = (unsigned char)(more == 0 ? code : (0xFF80 >> more) | code);
  buffer->count += more + 1;
  buffer->continuations += more;
}

static void add_text(Buffer *buffer, const Text *text) {
  if (text->shift == NARROW) add_bytes(buffer, text->data, text->length);
  else for (uint32_t at = 0; at < text->length; at++) add_code(buffer, code_at(text, at));
}

static char *terminated(Buffer *buffer) {
  *room_in(buffer, 0) = 0;
  return (char *)buffer->bytes;
}

static Buffer utf8_of(const Text *text) {
  Buffer buffer = {0};
  add_text(&buffer, text);
  terminated(&buffer);
  return buffer;
}

// The character at `*at`, or -1 after passing as much of a bad sequence as could have begun a good one.
static int32_t next_code(const unsigned char *bytes, size_t count, size_t *at) {
  unsigned char first = bytes[(*at)++];
  if (first < 0x80) return first;
  if (first < 0xC2 || first > 0xF4) return -1;
  int more = 1 + (first >= 0xE0) + (first >= 0xF0);
  int32_t code = first & (0x3F >> more);
  unsigned char low = first == 0xE0 ? 0xA0 : first == 0xF0 ? 0x90 : 0x80;
  unsigned char high = first == 0xED ? 0x9F : first == 0xF4 ? 0x8F : 0xBF;
  for (; more > 0; more--, low = 0x80, high = 0xBF) {
    if (*at == count || bytes[*at] < low || bytes[*at] > high) return -1;
    code = code << 6 | (bytes[(*at)++] & 0x3F);
  }
  return code;
}

// Bad bytes give no value, without a fault, unless they are to be replaced.
static Value from_utf8(const unsigned char *bytes, size_t count, bool replace) {
  size_t at = 0;
  while (at < count && bytes[at] < ASCII) at++;
  if (at == count) return from_ascii(bytes, count);
  uint32_t length = (uint32_t)at;
  for (; at < count; length++) {
    if (next_code(bytes, count, &at) < 0 && !replace) return NONE;
  }
  Text *text = new_text(length, length, WIDE);
  for (at = 0, length = 0; at < count; length++) {
    int32_t code = next_code(bytes, count, &at);
    put_code(text, length, code < 0 ? REPLACEMENT : (uint32_t)code);
  }
  return of_text(text);
}

static Value from_string(const char *string) { return from_utf8((const unsigned char *)string, strlen(string), true); }

// Frees the buffer.
static Value from_buffer(Buffer *buffer) {
  Value text = from_utf8(buffer->bytes, buffer->count, true);
  free_buffer(buffer);
  return text;
}

// Ends at `end`, which has 20 bytes before it.
static char *digits_of(int64_t n, char *end) {
  uint64_t rest = n < 0 ? 0 - (uint64_t)n : (uint64_t)n;
  do *--end = (char)('0' + rest % 10);
  while ((rest /= 10) > 0);
  if (n < 0) *--end = '-';
  return end;
}

static void add_int(Buffer *buffer, int64_t n) {
  char digits[20], *end = digits + sizeof digits, *start = digits_of(n, end);
  add_bytes(buffer, start, (size_t)(end - start));
}
