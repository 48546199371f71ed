# Files and descriptors. A circuit can name only the standard streams and the files that it opened.
STANDARD_INPUT = "/dev/stdin"
MAX_READ_BYTES = 1 << 20
OPEN_FLAGS = [os.O_RDONLY, os.O_WRONLY | os.O_TRUNC, os.O_RDWR, os.O_WRONLY | os.O_APPEND]


def native_path(path):
    """Bytes keep the locale out of it."""
    return str(path).encode()


def open_file(path, mode):
    return os.open(native_path(path), OPEN_FLAGS[mode] | (mode and os.O_CREAT) | getattr(os, "O_BINARY", 0), 0o666)


def using(fd, verb, call, *operands):
    if fd not in Run.files:
        raise Fault("F_IO", f"the descriptor {fd} is not an open file")
    name, handle = Run.files[fd]
    return attempt(f'{verb} "{name}"', call, handle, *operands)


def is_regular(handle):
    return stat.S_ISREG(os.fstat(handle).st_mode)


def read_bytes(fd, count):
    count = min(count, MAX_READ_BYTES)
    return Run.input.read(count) if fd == 0 else using(fd, "read", lambda handle: count and os.read(handle, count) or b"")


def to_byte(item):
    if KINDS[type(item)] & (I64 | BOOL):
        return item & 255
    raise Fault("F_IO", f"only integers can be written as bytes, got {describe(item)}")


def mc33_write(fd, data, count):
    start = op_slice(data, 0, non_negative(count, "count"))
    data = bytes(map(to_byte, start.items)) if type(start) is List else start.encode()
    if fd == 1:
        return write_output(data)
    if fd == 2:
        flush_output()
        attempt("write to standard error", write_stream, 2, data)
    else:
        using(fd, "write", write_all, data)
    return len(data)


def mc34_open(path, mode):
    if not 0 <= mode <= 3:
        raise Fault("F_IO", f"the mode {mode} is not 0, 1, 2 or 3")
    if path == STANDARD_INPUT and mode == 0:
        return 0
    if len(Run.files) == MAX_OPEN_FILES:
        return -1
    try:
        handle = open_file(path, mode)
    except (OSError, ValueError):
        return -1
    if stat.S_ISDIR(os.fstat(handle).st_mode):
        os.close(handle)
        return -1
    if mode == 3 and is_regular(handle):
        os.lseek(handle, 0, os.SEEK_END)
    fd = next(free for free in itertools.count(3) if free not in Run.files)
    Run.files[fd] = (path, handle)
    return fd


def mc35_close(fd):
    if 0 <= fd < 3:
        return flush_output()
    using(fd, "close", os.close)
    del Run.files[fd]
    return 0


def mc36_seek(fd, offset, whence):
    def seek(handle):
        if is_regular(handle):
            position = [0, os.lseek(handle, 0, os.SEEK_CUR), os.fstat(handle).st_size][whence] + offset
            if 0 <= position < 2**53:
                return os.lseek(handle, position, os.SEEK_SET)
        raise Fault("F_IO", f'cannot seek in "{Run.files[fd][0]}": there is no such position')

    if not 0 <= whence <= 2:
        raise Fault("F_IO", f"the origin {whence} is not 0, 1 or 2")
    return using(fd, "seek in", seek)


def mc38_stat(path):
    try:
        return os.stat(native_path(path)).st_size
    except (OSError, ValueError):
        return -1


def mc39_sync():
    flush_output()
    for fd in Run.files:
        using(fd, "sync", lambda handle: is_regular(handle) and os.fsync(handle))
    return 0


def read_file(path):
    """Stops soon after the limit, since a device or pipe may never end."""
    data = bytearray()
    with open(native_path(path), "rb", buffering=0) as file:
        while len(data) <= MAX_STRING_LENGTH and (piece := file.read(MAX_READ_BYTES)):
            data += piece
    return data


def mc56_read(path):
    if path == STANDARD_INPUT:
        return Run.input.read_text()
    return decode(attempt(f'read "{path}"', read_file, path), f'"{path}"')


def write_atomically(path, data):
    """Replaces a regular file whole or not at all, keeping its mode and any link to it. A device or pipe is written to."""
    try:
        mode = os.stat(path).st_mode
    except FileNotFoundError:
        if path.endswith(b"/") or not path:
            raise
        mode = None
    if mode is not None and (not stat.S_ISREG(mode) or path.startswith((b"/dev/std", b"/dev/fd/"))):
        with open(path, "ab") as file:
            return file.write(data)
    if mode is not None:
        os.close(os.open(path, os.O_WRONLY))
    target = os.path.realpath(path)
    temporary = os.path.join(os.path.dirname(target), b".pcd." + os.urandom(8).hex().encode())
    file = open(temporary, "xb", opener=lambda name, flags: os.open(name, flags, 0o666 if mode is None else mode & 0o777))
    try:
        with file:
            file.write(data)
        if mode is not None:
            os.chmod(temporary, stat.S_IMODE(mode))
        os.replace(temporary, target)
    except BaseException:
        os.unlink(temporary)
        raise


def mc57_write_file(path, s):
    flush_output()
    attempt(f'write "{path}"', write_atomically, native_path(path), str(s).encode())
    return 0


mc32_read = lambda fd, count: List(list(read_bytes(fd, non_negative(count, "count"))))
mc32_read_byte = lambda fd: sum(read_bytes(fd, 1))
mc37_flush = lambda fd: flush_output() if 0 <= fd < 3 else using(fd, "flush", lambda handle: 0)
