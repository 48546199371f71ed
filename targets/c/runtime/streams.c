// The standard streams, and decoding what is read.
enum { PIECE_BYTES = 1 << 16 };

#define STANDARD_INPUT "/dev/stdin"

// In words that are the same on every platform, as far as the VM has them.
static const char *reason_of(int error) {
  switch (error) {
    case ENOENT: return "no such file or folder";
#ifdef __wasi__
    case ENOTCAPABLE:
#endif
    case EACCES:
    case EPERM: return "permission denied";
    case EISDIR: return "it is a folder";
    case ENOTDIR: return "a part of the path is not a folder";
    case ENOSPC: return "the disk is full";
    case EROFS: return "the file system is read-only";
    case ELOOP: return "too many symbolic links";
    case ENAMETOOLONG: return "the name is too long";
    case EBADF: return "it is not open for that";
    case ESPIPE: return "it has no position";
    case ESRCH: return "no such process";
    case EILSEQ: return "it holds a NUL character";
    default: return strerror(error);
  }
}

// Whether a call that failed is worth repeating. A stream may have been left in non-blocking mode.
static bool should_retry(void) {
  if (errno != EAGAIN) return errno == EINTR;
  nanosleep(&(struct timespec){.tv_nsec = 500000}, NULL);
  return true;
}

// Adds up to `count` bytes, and gives their number, or -1 with errno set.
static ssize_t read_some(int fd, Buffer *buffer, size_t count) {
  ssize_t got;
  do got = read(fd, room_in(buffer, count), count);
  while (got < 0 && should_retry());
  if (got > 0) buffer->count += (size_t)got;
  return got;
}

// Stops soon after the longest text, since a device or pipe may never end.
static bool read_to_end(int fd, Buffer *buffer) {
  ssize_t got;
  do got = read_some(fd, buffer, PIECE_BYTES);
  while (got > 0 && buffer->count <= MAX_STRING_LENGTH);
  return got >= 0;
}

static bool write_all(int fd, const unsigned char *bytes, size_t count) {
  for (size_t done = 0; done < count;) {
    ssize_t written = write(fd, bytes + done, count - done);
    if (written >= 0) done += (size_t)written;
    else if (!should_retry()) return false;
  }
  return true;
}

static Buffer pending_output;
static bool is_interactive;
// Under test, standard output stays pending.
static bool is_captured;

// False after a fault, as in the functions below. When nobody reads any more, the run ends quietly.
static bool write_stream(int fd, const unsigned char *bytes, size_t count) {
  if (write_all(fd, bytes, count)) return true;
  if (errno == EPIPE || errno == ECONNRESET) _Exit(0);
  return fault(F_IO, "cannot write to standard %s: %s", fd == 1 ? "output" : "error", reason_of(errno)).tag;
}

static bool flush_output(void) {
  if (is_captured) return true;
  size_t count = pending_output.count;
  pending_output.count = 0;
  return write_stream(1, pending_output.bytes, count);
}

static bool output_added(void) { return (pending_output.count < PIECE_BYTES && !is_interactive) || flush_output(); }

// Gives the number of bytes.
static Value print(Value value, const char *ending) {
  Value shown = op_to_string(value);
  if (!shown.tag) return NONE;
  size_t before = pending_output.count;
  add_text(&pending_output, shown.text);
  add_string(&pending_output, ending);
  release(shown);
  Value count = of_int((int64_t)(pending_output.count - before));
  return output_added() ? count : NONE;
}

static Value mc58_write(Value value) { return print(value, ""); }
static Value mc31_yield(Value value) { return print(value, "\n").tag ? retain(value) : NONE; }
static Value mc23_fence(void) { return flush_output() ? of_int(0) : NONE; }

static bool has_utf16_mark(const unsigned char *bytes, size_t count) {
  return count >= 2 && bytes[0] >= 0xFE && (bytes[0] ^ bytes[1]) == 1;
}

static size_t utf8_mark(const unsigned char *bytes, size_t count) {
  return count >= 3 && memcmp(bytes, "\xEF\xBB\xBF", 3) == 0 ? 3 : 0;
}

// No value, without a fault, if it is not valid.
static Value from_utf16(const unsigned char *bytes, size_t count) {
  Buffer buffer = {0};
  size_t high = bytes[0] == 0xFF;
  uint32_t lead = 0;
  bool valid = count % 2 == 0;
  for (size_t at = 2; at < count && valid; at += 2) {
    uint32_t unit = (uint32_t)bytes[at + high] << 8 | bytes[at + 1 - high];
    bool leads = (unit & 0xFC00) == 0xD800;
    valid = ((unit & 0xFC00) == 0xDC00) == (lead != 0);
    if (valid && !leads) add_code(&buffer, lead == 0 ? unit : 0x10000 + ((lead & 0x3FF) << 10 | (unit & 0x3FF)));
    lead = leads ? unit : 0;
  }
  if (valid && lead == 0) return from_buffer(&buffer);
  free_buffer(&buffer);
  return NONE;
}

COLD Value not_text(const char *source) { return fault(F_IO, "%s is not UTF-8 text, nor UTF-16 with a BOM", source); }

COLD Value too_much_text(const char *source) {
  return fault(F_LIMIT, "%s is longer than %i bytes", source, (int64_t)MAX_STRING_LENGTH);
}

static Value decode(const unsigned char *bytes, size_t count, const char *source) {
  if (count > MAX_STRING_LENGTH) return too_much_text(source);
  if (count == 0) return of_literal(&empty_text);
  size_t mark = utf8_mark(bytes, count);
  Value text = has_utf16_mark(bytes, count) ? from_utf16(bytes, count) : from_utf8(bytes + mark, count - mark, false);
  return text.tag ? text : not_text(source);
}

// Bytes, lines and the rest all come from one buffer, so they can be mixed.
static struct {
  Buffer buffer;
  size_t at;
  bool ended;
  bool touched; // Until then, a byte-order mark can still tell the encoding.
} input;

INLINE size_t input_left(void) { return input.buffer.count - input.at; }

static bool read_more(void) {
  // A prompt must show before the wait.
  if (!flush_output()) return false;
  if (input.at > 0) memmove(input.buffer.bytes, input.buffer.bytes + input.at, input.buffer.count -= input.at);
  input.at = 0;
  ssize_t got = read_some(0, &input.buffer, PIECE_BYTES);
  input.ended = got == 0;
  if (got < 0) return fault(F_IO, "cannot read standard input: %s", reason_of(errno)).tag;
  return true;
}

// Waits for that many bytes, or for the end.
static bool await_input(size_t count) {
  room_in(&input.buffer, 0);
  while (input_left() < count && !input.ended) {
    if (!read_more()) return false;
  }
  return true;
}

static const unsigned char *take_input(size_t count) {
  input.touched |= count > 0;
  input.at += count;
  return input.buffer.bytes + input.at - count;
}

static Value read_all_input(void) {
  if (!await_input(MAX_STRING_LENGTH + 1)) return NONE;
  size_t count = input_left();
  return decode(take_input(count), count, "standard input");
}

// UTF-16 is turned into UTF-8 as a whole, so that lines can be found by byte.
static bool drop_mark(void) {
  if (!await_input(1) || (input_left() > 0 && input.buffer.bytes[0] >= 0xEF && !await_input(3))) return false;
  take_input(utf8_mark(input.buffer.bytes, input_left()));
  if (input.touched || !has_utf16_mark(input.buffer.bytes, input_left())) return true;
  Value text = read_all_input();
  if (text.tag) add_text(&input.buffer, text.text);
  release(text);
  return text.tag;
}

static Value mc59_read_line(void) {
  if (!input.touched && !drop_mark()) return NONE;
  const unsigned char *end = NULL;
  size_t length = 0;
  while (end == NULL && length <= MAX_STRING_LENGTH) {
    if (!await_input(length + 1)) return NONE;
    if (input_left() == length) break;
    const unsigned char *start = input.buffer.bytes + input.at;
    end = memchr(start + length, '\n', input_left() - length);
    length = end == NULL ? input_left() : (size_t)(end - start) + 1;
  }
  if (length > MAX_STRING_LENGTH) return too_much_text("standard input");
  const unsigned char *line = take_input(length);
  if (end != NULL) length -= length > 1 && line[length - 2] == '\r' ? 2 : 1;
  Value text = from_utf8(line, length, false);
  return text.tag ? text : not_text("standard input");
}

static Value op__at_eof(void) { return await_input(1) ? of_bool(input_left() == 0) : NONE; }
