# The standard streams. They go through `sys.stdin` and the others where an importer has replaced those.
PIECE_BYTES = 1 << 16
REASONS = {
    errno.ENOENT: "no such file or folder",
    errno.EACCES: "permission denied",
    errno.EPERM: "permission denied",
    errno.EISDIR: "it is a folder",
    errno.ENOTDIR: "a part of the path is not a folder",
    errno.ENOSPC: "the disk is full",
    errno.EROFS: "the file system is read-only",
    errno.ELOOP: "too many symbolic links",
    errno.ENAMETOOLONG: "the name is too long",
    errno.EBADF: "it is not open for that",
    errno.ESPIPE: "it has no position",
    errno.ESRCH: "no such process",
}


def attempt(action, call, *operands):
    try:
        return call(*operands)
    except OSError as error:
        reason = REASONS.get(error.errno) or errno.errorcode.get(error.errno, "unknown error")
    except ValueError:
        reason = "it holds a NUL character"
    raise Fault("F_IO", f"cannot {action}: {reason}")


def patiently(call, fd, operand):
    """A descriptor may be in non-blocking mode."""
    while True:
        try:
            return call(fd, operand)
        except BlockingIOError:
            import select

            select.select(*(([fd], []) if call is os.read else ([], [fd])), [])


def write_all(fd, data):
    rest = memoryview(data)
    while rest:
        rest = rest[patiently(os.write, fd, rest) :]


def write_stream(fd, data):
    stream, original = (sys.stdout, sys.__stdout__) if fd == 1 else (sys.stderr, sys.__stderr__)
    try:
        if stream is None:
            return
        if stream is original:
            stream.flush()
            write_all(fd, data)
        else:
            stream.write(data.decode(errors="replace"))
    except (BrokenPipeError, ConnectionResetError):
        raise Exit(0) from None


def read_stream():
    if sys.stdin is None:
        return b""
    return patiently(os.read, 0, PIECE_BYTES) if sys.stdin is sys.__stdin__ else sys.stdin.read(PIECE_BYTES).encode()


def not_text(source):
    return Fault("F_IO", f"{source} is not UTF-8 text, nor UTF-16 with a BOM")


def check_text_bytes(count, source):
    if count > MAX_STRING_LENGTH:
        raise Fault("F_LIMIT", f"{source} is longer than {MAX_STRING_LENGTH} bytes")


def decode(data, source, encoding=None):
    check_text_bytes(len(data), source)
    try:
        return data.decode(encoding or ("utf-16" if data[:2] in (b"\xff\xfe", b"\xfe\xff") else "utf-8-sig"))
    except UnicodeDecodeError:
        raise not_text(source) from None


class Input:
    """Bytes, lines and the rest all come from one buffer, so they can be mixed."""

    NAME = "standard input"

    def __init__(self, given=None):
        self.buffer = bytearray(given.encode() if isinstance(given, str) else given or b"")
        self.ended = given is not None
        self.untouched = True

    def fill(self):
        if not self.ended:
            flush_output()
            piece = attempt("read standard input", read_stream)
            self.ended = not piece
            self.buffer += piece
            check_text_bytes(len(self.buffer), self.NAME)
        return not self.ended

    def at_end(self):
        return not self.buffer and not self.fill()

    def take(self, count):
        taken = self.buffer[:count]
        del self.buffer[:count]
        self.untouched = self.untouched and not taken
        return taken

    def read(self, count):
        return b"" if count == 0 or self.at_end() else self.take(count)

    def read_text(self):
        while self.fill():
            pass
        return decode(self.take(len(self.buffer)), self.NAME)

    def drop_mark(self):
        while len(self.buffer) < 3 and self.buffer[:1] >= b"\xef" and self.fill():
            pass
        if self.buffer[:2] in (b"\xff\xfe", b"\xfe\xff"):
            self.buffer = bytearray(self.read_text().encode())
        elif self.buffer.startswith(b"\xef\xbb\xbf"):
            self.take(3)

    def read_line(self):
        if self.untouched and not self.at_end():
            self.drop_mark()
        searched = 0
        while (end := self.buffer.find(b"\n", searched)) < 0:
            searched = len(self.buffer)
            if not self.fill():
                return decode(self.take(searched), self.NAME, "utf-8")
        return decode(self.take(end + 1)[:-1].removesuffix(b"\r"), self.NAME, "utf-8")


class Run:
    """The state of the run in progress."""

    arguments = ()
    variables = None
    host = None
    input = None
    pending = bytearray()
    interactive = False
    files = {}
    constants = {}
    output_line = 0


def flush_output():
    if Run.pending:
        data, Run.pending = Run.pending, bytearray()
        attempt("write to standard output", write_stream, 1, data)
    return 0


def write_output(data):
    Run.pending.extend(data)
    if len(Run.pending) >= PIECE_BYTES or Run.interactive:
        flush_output()
    return len(data)


def mc31_yield(value):
    write_output(f"{op_to_string(value)}\n".encode())
    return value


mc23_fence = flush_output
mc58_write = lambda value: write_output(str(op_to_string(value)).encode())
mc59_read_line = lambda: Run.input.read_line()
op__at_eof = lambda: Run.input.at_end()
op__args = lambda: List(list(Run.arguments))
