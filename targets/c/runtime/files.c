// Files and descriptors. A circuit can name the standard streams and the files that it opened, and no others.
enum { FIRST_FILE = 3, MAX_READ_BYTES = 1 << 20, MAX_LINKS = 40, LONGEST_PATH = 4096 };

typedef struct {
  Value name; // No value while it is closed.
  int handle;
  bool is_regular;
} OpenFile;

static OpenFile open_files[MAX_OPEN_FILES];

static bool is_word(const Text *text, const char *word) {
  return same_text(text, &(Text){.length = (uint32_t)strlen(word), .data = (unsigned char *)word});
}

// Valid until the next call. NULL, with errno set, if the system cannot take it.
static const char *system_string(const Text *text) {
  static Buffer buffer;
  buffer.count = 0;
  add_text(&buffer, text);
  if (strlen(terminated(&buffer)) == buffer.count) return (const char *)buffer.bytes;
  errno = EILSEQ;
  return NULL;
}

// As `system_string`. WASI would take the empty path for the working folder.
static const char *system_path(const Text *name) {
  errno = ENOENT;
  return name->length == 0 ? NULL : system_string(name);
}

COLD Value cannot(const char *verb, Text *name) { return fault(F_IO, "cannot %s \"%t\": %s", verb, name, reason_of(errno)); }

// Closes the handle, and says whether all went well. If not, errno tells the first thing that went wrong.
static bool close_after(bool done, int handle) {
  int error = errno;
  bool closed = close(handle) == 0;
  if (!done) errno = error;
  return done && closed;
}

static int open_file(const char *path, int flags) {
  int handle = path == NULL ? -1 : open(path, flags | O_CLOEXEC, 0666);
  struct stat status;
  if (handle < 0 || fstat(handle, &status) != 0 || !S_ISDIR(status.st_mode)) return handle;
  close(handle);
  errno = EISDIR;
  return -1;
}

static Value mc56_read(Value name) {
  if (is_word(name.text, STANDARD_INPUT)) return read_all_input();
  int handle = open_file(system_path(name.text), O_RDONLY);
  Buffer content = {0}, source = {0};
  add_code(&source, '"'), add_text(&source, name.text), add_code(&source, '"');
  bool done = handle >= 0 && close_after(read_to_end(handle, &content), handle);
  Value text = done ? decode(content.bytes, content.count, terminated(&source)) : cannot("read", name.text);
  free_buffer(&content);
  free_buffer(&source);
  return text;
}

static bool write_through(const char *path, int flags, const Buffer *content) {
  int handle = open_file(path, O_WRONLY | O_CREAT | flags);
  return handle >= 0 && close_after(write_all(handle, content->bytes, content->count), handle);
}

#ifdef __wasi__
// WASI knows no file modes, so a new file could not be given the old one's. The old one is overwritten instead.
static bool replace_file(const char *path, const struct stat *existing, const Buffer *content) {
  return write_through(path, O_TRUNC, content);
}
#else
static size_t folder_length(const char *path) {
  const char *slash = strrchr(path, '/');
  return slash == NULL ? 0 : (size_t)(slash - path) + 1;
}

static Buffer follow_links(const char *path) {
  Buffer target = {0};
  char link[LONGEST_PATH];
  add_string(&target, path);
  ssize_t length;
  for (int links = 0; (length = readlink(terminated(&target), link, sizeof link)) > 0 && links < MAX_LINKS; links++) {
    target.count = link[0] == '/' ? 0 : folder_length((const char *)target.bytes);
    add_bytes(&target, link, (size_t)length);
  }
  return target;
}

// Whole or not at all, keeping the file's mode and any link to it.
static bool replace_file(const char *path, const struct stat *existing, const Buffer *content) {
  if (existing != NULL && access(path, W_OK) != 0) return false;
  Buffer target = follow_links(path), temporary = {0};
  add_bytes(&temporary, target.bytes, folder_length((const char *)target.bytes));
  add_string(&temporary, ".brikc.XXXXXX");
  int handle = mkstemp(terminated(&temporary));
  mode_t mask = umask(0);
  umask(mask);
  bool done = handle >= 0 && write_all(handle, content->bytes, content->count) &&
              fchmod(handle, existing != NULL ? existing->st_mode & 07777 : 0666 & ~mask) == 0;
  done = handle >= 0 && close_after(done, handle) && rename(terminated(&temporary), terminated(&target)) == 0;
  int error = errno;
  if (!done && handle >= 0) unlink(terminated(&temporary));
  free_buffer(&target);
  free_buffer(&temporary);
  errno = error;
  return done;
}
#endif

static bool write_file(const char *path, const Buffer *content) {
  if (path == NULL) return false;
  if (strcmp(path, "/dev/stdout") == 0) return write_all(1, content->bytes, content->count);
  if (strcmp(path, "/dev/stderr") == 0) return write_all(2, content->bytes, content->count);
  struct stat status;
  if (stat(path, &status) != 0) return errno == ENOENT && replace_file(path, NULL, content);
  bool is_device = !S_ISREG(status.st_mode) || strncmp(path, "/dev/fd/", 8) == 0 || strcmp(path, STANDARD_INPUT) == 0;
  return is_device ? write_through(path, O_APPEND, content) : replace_file(path, &status, content);
}

static Value mc57_write_file(Value name, Value s) {
  // The file may be the terminal or pipe that pending output goes to.
  if (!flush_output()) return NONE;
  Buffer content = utf8_of(s.text);
  Value result = write_file(system_path(name.text), &content) ? of_int(0) : cannot("write", name.text);
  free_buffer(&content);
  return result;
}

static Value mc38_stat(Value name) {
  const char *path = system_path(name.text);
  struct stat status;
  return of_int(path != NULL && stat(path, &status) == 0 ? (int64_t)status.st_size : -1);
}

static Value mc34_open(Value name, Value mode) {
  const int flags[] = {O_RDONLY, O_WRONLY | O_CREAT | O_TRUNC, O_RDWR | O_CREAT, O_WRONLY | O_CREAT | O_APPEND};
  if (mode.i < 0 || mode.i > 3) return fault(F_IO, "the mode %i is not 0, 1, 2 or 3", mode.i);
  if (mode.i == 0 && is_word(name.text, STANDARD_INPUT)) return of_int(0);
  int place = 0;
  while (place < MAX_OPEN_FILES && open_files[place].name.tag) place++;
  int handle = place == MAX_OPEN_FILES ? -1 : open_file(system_path(name.text), flags[mode.i]);
  if (handle < 0) return of_int(-1);
  struct stat status;
  open_files[place] = (OpenFile){retain(name), handle, fstat(handle, &status) == 0 && S_ISREG(status.st_mode)};
  if (flags[mode.i] & O_APPEND) lseek(handle, 0, SEEK_END);
  return of_int(FIRST_FILE + place);
}

// NULL after a fault.
static OpenFile *file_of(int64_t fd) {
  if (fd >= FIRST_FILE && fd < FIRST_FILE + MAX_OPEN_FILES && open_files[fd - FIRST_FILE].name.tag) {
    return &open_files[fd - FIRST_FILE];
  }
  fault(F_IO, "the descriptor %i is not an open file", fd);
  return NULL;
}

// WASI tells a descriptor that was opened for something else by its missing right.
COLD Value cannot_use(const char *verb, const OpenFile *file) {
#ifdef __wasi__
  if (errno == ENOTCAPABLE) errno = EBADF;
#endif
  return cannot(verb, file->name.text);
}

static Value array_of_bytes(const unsigned char *bytes, size_t count) {
  Collection *array = new_array((uint32_t)count);
  for (size_t at = 0; at < count; at++) array->items[at] = of_int(bytes[at]);
  return of_array(array);
}

static Value mc32_read(Value fd, Value wanted) {
  if (wanted.i < 0) return negative("count", wanted.i);
  size_t count = clamped(wanted.i, 0, MAX_READ_BYTES);
  if (fd.i == 0) {
    if (!await_input(count > 0)) return NONE;
    if (count > input_left()) count = input_left();
    return array_of_bytes(take_input(count), count);
  }
  OpenFile *file = file_of(fd.i);
  if (file == NULL) return NONE;
  Buffer buffer = {0};
  bool done = count == 0 || read_some(file->handle, &buffer, count) >= 0;
  Value bytes = done ? array_of_bytes(buffer.bytes, buffer.count) : cannot_use("read", file);
  free_buffer(&buffer);
  return bytes;
}

static Value mc32_read_byte(Value fd) {
  Value bytes = mc32_read(fd, of_int(1));
  if (!bytes.tag) return NONE;
  Value byte = op_get(bytes, of_int(0), of_int(0));
  release(bytes);
  return byte;
}

// False after a fault.
static bool add_data(Buffer *buffer, Value data) {
  if (data.tag & STRING) return add_text(buffer, data.text), true;
  for (uint32_t at = 0; at < data.collection->size; at++) {
    Value item = data.collection->items[at];
    if (!(item.tag & (I64 | BOOL))) return fault(F_IO, "only integers can be written as bytes, got %k", item).tag;
    add_bytes(buffer, &(unsigned char){(unsigned char)item.i}, 1);
  }
  return true;
}

static bool write_descriptor(int64_t fd, const Buffer *buffer) {
  if (fd == 1) return add_bytes(&pending_output, buffer->bytes, buffer->count), output_added();
  if (fd == 2) return flush_output() && write_stream(2, buffer->bytes, buffer->count);
  OpenFile *file = file_of(fd);
  return file != NULL && (write_all(file->handle, buffer->bytes, buffer->count) || cannot_use("write", file).tag);
}

static Value mc33_write(Value fd, Value data, Value count) {
  if (count.i < 0) return negative("count", count.i);
  Value part = op_slice(data, of_int(0), count);
  Buffer buffer = {0};
  Value written = add_data(&buffer, part) && write_descriptor(fd.i, &buffer) ? of_int((int64_t)buffer.count) : NONE;
  free_buffer(&buffer);
  release(part);
  return written;
}

// Files are not buffered, so for them this only checks the descriptor.
static Value mc37_flush(Value fd) {
  return (fd.i >= 0 && fd.i < FIRST_FILE ? flush_output() : file_of(fd.i) != NULL) ? of_int(0) : NONE;
}

// The standard streams stay open.
static Value mc35_close(Value fd) {
  Value result = mc37_flush(fd);
  if (!result.tag || fd.i < FIRST_FILE) return result;
  OpenFile *file = file_of(fd.i);
  if (close(file->handle) != 0) result = cannot_use("close", file);
  CLEAR(file->name);
  return result;
}

static Value mc36_seek(Value fd, Value offset, Value whence) {
  if (whence.i < 0 || whence.i > 2) return fault(F_IO, "the origin %i is not 0, 1 or 2", whence.i);
  OpenFile *file = file_of(fd.i);
  if (file == NULL) return NONE;
  struct stat status;
  if (file->is_regular && fstat(file->handle, &status) == 0) {
    int64_t origin = whence.i == 0 ? 0 : whence.i == 1 ? lseek(file->handle, 0, SEEK_CUR) : status.st_size;
    int64_t position = add_ints(origin, offset.i);
    if (position >= 0 && lseek(file->handle, position, SEEK_SET) == position) return of_int(position);
  }
  return fault(F_IO, "cannot seek in \"%t\": there is no such position", file->name.text);
}

static Value mc39_sync(void) {
  if (!flush_output()) return NONE;
  for (const OpenFile *file = open_files; file < open_files + MAX_OPEN_FILES; file++) {
    if (file->name.tag && file->is_regular && fsync(file->handle) != 0) return cannot_use("sync", file);
  }
  return of_int(0);
}
