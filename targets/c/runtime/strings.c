// Operations on strings.
enum { SHORT_TEXT = 64, SHORT_PATTERN = 16, SIGMA = 0x3A3, FINAL_SIGMA = 0x3C2 };

static Text *owner_of(Text *text) { return text->owner != NULL ? text->owner : text; }

// Whether the characters that follow `a` are free for `b`.
static bool can_append(Value a, const Text *b) {
  if (!(a.tag & COUNTED) || a.text->shift < b->shift) return false;
  Text *text = a.text, *owner = owner_of(text);
  uint32_t end = (uint32_t)((size_t)(text->data - owner->data) >> owner->shift) + text->length;
  if (text->refs == 1 && owner->refs == 1) owner->used = end;
  else if (text->length < SHORT_TEXT) return false;
  return owner->used == end && owner->capacity - end >= b->length;
}

// Takes `a`. Appending never changes the characters that another string sees, so `a` may well be shared.
static Value join_texts(Value a, const Text *b) {
  Text *text = a.text;
  uint32_t length = text->length + b->length;
  if (b->length == 0) return a;
  Value joined;
  if (length > MAX_STRING_LENGTH) {
    joined = string_too_long();
  } else if (can_append(a, b)) {
    copy_codes(text, text->length, b, 0, b->length);
    owner_of(text)->used += b->length;
    if (text->refs == 1) {
      text->length = length;
      text->hash = 0;
      return a;
    }
    joined = new_view(owner_of(text), text->data, length);
  } else {
    joined = of_text(new_text(length, length < SHORT_TEXT ? length : length + text->length, text->shift | b->shift));
    copy_codes(joined.text, 0, text, 0, text->length);
    copy_codes(joined.text, text->length, b, 0, b->length);
  }
  release(a);
  return joined;
}

// Takes `a`.
static Value mc40_concat(Value a, Value b) {
  if (!(a.tag & STRING)) {
    Value shown = op_to_string(a);
    release(a);
    if (!(a = shown).tag) return NONE;
  }
  if (b.tag & STRING) return a.text->length == 0 ? (release(a), retain(b)) : join_texts(a, b.text);
  if (b.tag == I64) {
    char digits[20], *end = digits + sizeof digits, *start = digits_of(b.i, end);
    return join_texts(a, &(Text){.length = (uint32_t)(end - start), .data = (unsigned char *)start});
  }
  Value shown = op_to_string(b);
  if (!shown.tag) return release(a), NONE;
  Value joined = join_texts(a, shown.text);
  release(shown);
  return joined;
}

// The bounds are in order and in range.
static Value slice_text(Value s, uint32_t from, uint32_t to) {
  Text *text = s.text;
  uint32_t length = to - from, bits = 0;
  if (length == text->length) return retain(s);
  for (uint32_t at = from; text->shift == WIDE && at < to && bits < ASCII; at++) bits |= code_at(text, at);
  uint32_t shift = bits < ASCII ? NARROW : WIDE;
  // A view keeps all of its owner alive, so it must be a good part of it.
  if (s.tag & COUNTED && shift == text->shift && length >= SHORT_TEXT && length >= owner_of(text)->used / 4) {
    return new_view(owner_of(text), text->data + ((size_t)from << shift), length);
  }
  if (length <= 1) return length == 0 ? of_literal(&empty_text) : character(code_at(text, from));
  Text *part = new_text(length, length, shift);
  copy_codes(part, 0, text, from, length);
  return of_text(part);
}

// Knuth, Morris and Pratt's search, which stays linear for a long pattern.
static int64_t search_long(const Text *text, const Text *pattern, uint32_t from) {
  uint32_t *fallback = resize(NULL, (uint64_t)pattern->length * sizeof(uint32_t)), matched = 0, at;
  for (fallback[0] = 0, at = 1; at < pattern->length; at++) {
    while (matched > 0 && code_at(pattern, at) != code_at(pattern, matched)) matched = fallback[matched - 1];
    fallback[at] = matched += code_at(pattern, at) == code_at(pattern, matched);
  }
  for (matched = 0, at = from; at < text->length && matched < pattern->length; at++) {
    while (matched > 0 && code_at(text, at) != code_at(pattern, matched)) matched = fallback[matched - 1];
    matched += code_at(text, at) == code_at(pattern, matched);
  }
  free(fallback);
  return matched == pattern->length ? (int64_t)(at - matched) : -1;
}

static int64_t search(const Text *text, const Text *pattern, uint32_t from) {
  if (pattern->length > text->length - from || pattern->shift > text->shift) return -1;
  if (pattern->length > SHORT_PATTERN) return search_long(text, pattern, from);
  for (uint32_t at = from; at <= text->length - pattern->length; at++) {
    if (text->shift == NARROW && pattern->length > 0) {
      const unsigned char *first = memchr(text->data + at, pattern->data[0], text->length - pattern->length - at + 1);
      if (first == NULL) break;
      at = (uint32_t)(first - text->data);
    }
    uint32_t matched = 0;
    while (matched < pattern->length && code_at(text, at + matched) == code_at(pattern, matched)) matched++;
    if (matched == pattern->length) return at;
  }
  return -1;
}

static Value mc41_split(Value s, Value separator) {
  Value pieces = of_array(new_array(0));
  uint32_t length = s.text->length, gap = separator.text->length;
  for (uint32_t from = 0; gap == 0 ? from < length : from <= length;) {
    if (pieces.collection->size == MAX_ARRAY_LENGTH) return release(pieces), array_too_long();
    int64_t found = gap == 0 ? from + 1 : search(s.text, separator.text, from);
    uint32_t to = found < 0 ? length : (uint32_t)found;
    append_item(pieces.collection, slice_text(s, from, to));
    from = to + gap;
  }
  return pieces;
}

INLINE uint32_t clamped(int64_t n, uint32_t low, uint32_t high) { return n < low ? low : n > high ? high : (uint32_t)n; }

static Value mc42_substr(Value s, Value start, Value count) {
  if (start.i < 0 || count.i < 0) return start.i < 0 ? negative("start", start.i) : negative("length", count.i);
  uint32_t from = clamped(start.i, 0, s.text->length);
  return slice_text(s, from, from + clamped(count.i, 0, s.text->length - from));
}

static bool is_space(uint32_t code) {
  if (code < 0x1680) return code == ' ' || (code >= 9 && code <= 13) || code == 0x85 || code == 0xA0;
  return code == 0x1680 || (code >= 0x2000 && code <= 0x200A) || code == 0x2028 || code == 0x2029 || code == 0x202F ||
         code == 0x205F || code == 0x3000;
}

static Value mc47_trim(Value s) {
  uint32_t from = 0, to = s.text->length;
  while (from < to && is_space(code_at(s.text, from))) from++;
  while (from < to && is_space(code_at(s.text, to - 1))) to--;
  return slice_text(s, from, to);
}

static bool is_within(uint32_t code, const uint32_t *edges, size_t count) {
  size_t low = 0;
  while (low < count) {
    size_t middle = (low + count) / 2;
    if (edges[middle] <= code) low = middle + 1;
    else count = middle;
  }
  return low & 1;
}

// Whether the nearest character in that direction, apart from marks and the like, is a letter with a case.
static bool is_beside_cased(const Text *text, int64_t at, int direction) {
  const CaseTables *tables = program->cases;
  for (at += direction; at >= 0 && at < text->length; at += direction) {
    uint32_t code = code_at(text, (size_t)at);
    if (!is_within(code, tables->ignorable, tables->ignorable_edges)) return is_within(code, tables->cased, tables->cased_edges);
  }
  return false;
}

static int compare_mapping(const void *code, const void *mapping) {
  return (int)*(const uint32_t *)code - (int)((const Mapping *)mapping)->from;
}

static Value change_case(const Text *text, bool upper) {
  if (text->shift == NARROW) {
    Text *changed = new_text(text->length, text->length, NARROW);
    for (uint32_t at = 0; at < text->length; at++) {
      unsigned char code = text->data[at];
      changed->data[at] = (unsigned)(code - (upper ? 'a' : 'A')) < 26 ? code ^ ('a' ^ 'A') : code;
    }
    return of_text(changed);
  }
  const CaseTables *tables = program->cases;
  Buffer buffer = {0};
  for (uint32_t at = 0; at < text->length; at++) {
    uint32_t code = code_at(text, at);
    if (!upper && code == SIGMA && is_beside_cased(text, at, -1) && !is_beside_cased(text, at, 1)) code = FINAL_SIGMA;
    const Mapping *mapping = bsearch(&code, upper ? tables->upper : tables->lower, upper ? tables->uppers : tables->lowers, sizeof(Mapping), compare_mapping);
    if (mapping == NULL) add_code(&buffer, code);
    for (int part = 0; mapping != NULL && part < 3 && mapping->to[part] != 0; part++) add_code(&buffer, mapping->to[part]);
  }
  if (buffer.count - buffer.continuations <= MAX_STRING_LENGTH) return from_buffer(&buffer);
  free_buffer(&buffer);
  return string_too_long();
}

static Value mc44_upper(Value s) { return change_case(s.text, true); }
static Value mc46_lower(Value s) { return change_case(s.text, false); }

static Value op_chr(Value code) {
  if (code.i >= 0 && code.i <= 0x10FFFF && (code.i < 0xD800 || code.i > 0xDFFF)) return character((uint32_t)code.i);
  return fault(F_INDEX, "%i is not the code point of a character", code.i);
}

static const char *after_sign(const char *at) { return at + (*at == '+' || *at == '-'); }
static const char *after_digits(const char *at) { return at + strspn(at, "0123456789"); }

// Where the decimal number at `start` ends, or NULL if there is none.
static const char *after_number(const char *start, bool whole) {
  const char *digits = after_sign(start), *end = after_digits(digits);
  bool point = !whole && *end == '.';
  if (point) end = after_digits(end + 1);
  if (end - digits == point) return NULL;
  if (whole || (*end != 'e' && *end != 'E')) return end;
  digits = after_sign(end + 1);
  return after_digits(digits) == digits ? NULL : after_digits(digits);
}

static Value read_number(Value s, bool whole) {
  Value word = mc47_trim(s);
  Buffer buffer = utf8_of(word.text);
  const char *start = (const char *)buffer.bytes;
  if (after_number(start, whole) != start + buffer.count) start = "0";
  Value number = whole ? of_int(strtoll(start, NULL, 10)) : of_float(strtod(start, NULL));
  free_buffer(&buffer);
  release(word);
  return number;
}

static Value op_to_int(Value x) { return x.tag & STRING ? read_number(x, true) : of_int(x.tag == F64 ? truncate_float(x.f) : x.i); }
static Value op_to_float(Value x) { return x.tag & STRING ? read_number(x, false) : of_float(as_float(x)); }
