# An i64 is an int, an f64 a float, a bool a bool and a tuple a tuple. A string is a str, or a Text once it has grown
# long by appending. Structs, variants and functions are tuples of a class of their own.
import errno, io, itertools, math, os, re, stat, sys, threading

I64_MAX = 2**63 - 1
I64_MIN = -(2**63)


class Stop(Exception):
    """Ends a run early. `calls` are those that it has left, innermost first, as (name, file, line)."""

    def __init__(self, *details):
        super().__init__(*details)
        self.calls = []


class Fault(Stop):
    """A PCD fault, with its `code`, `message`, `file`, `line` and `calls`."""

    __qualname__ = "Fault"
    code = property(lambda self: self.args[0])
    message = property(lambda self: self.args[1])
    file = property(lambda self: self._place()[1])
    line = property(lambda self: self._place()[2])

    def _place(self):
        own = [call for call in self.calls if not call[1].startswith("stdlib/")]
        return (own or self.calls or [("", "", 0)])[0]

    def __str__(self):
        return f"{self.file}:{self.line}: fault {self.code}: {self.message}"


class Output(Stop):
    pass


class Exit(Stop):
    pass


def caught(fault):
    if fault.code in ("F_CONTRACT", "F_DENIED", "F_LIMIT"):
        raise fault
    return fault.message


class Record(tuple):
    __slots__ = ()


def shape(kind, name, symbol="", fields=(), types=(), code=None, arity=-1):
    details = dict(kind=kind, name=name, symbol=symbol, fields=fields, types=types, code=code, arity=arity)
    made = type("Shape", (Record,), dict(details, __slots__=(), validator=None, defaults={}, is_open=False))
    KINDS[made] = kind
    return made


class Text:
    """The start of a buffer that it shares with the strings made from it by appending."""

    __slots__ = ("buffer", "size", "whole")

    def __init__(self, buffer, size):
        self.buffer = buffer
        self.size = size
        self.whole = None

    def __len__(self):
        return self.size

    def __str__(self):
        if self.whole is None:
            self.whole = self.part(0, self.size)
        return self.whole

    def __eq__(self, other):
        return type(other) in (str, Text) and self.size == len(other) and str(self) == str(other)

    def __hash__(self):
        return hash(str(self))

    def part(self, start, end):
        self.buffer.seek(start)
        return self.buffer.read(end - start)


# Below this length a copy is cheaper than a buffer.
LONG = 4096


def check_string(size):
    if size > MAX_STRING_LENGTH:
        raise Fault("F_LIMIT", f"a string would be longer than {MAX_STRING_LENGTH} characters")


def concat(a, b):
    start = len(a)
    size = start + len(b)
    if size < LONG:
        return a + b
    if size == start or start == 0:
        return a or b
    check_string(size)
    if size >= 2 * start:
        return str(a) + str(b)
    added = str(b)
    if type(a) is Text and a.buffer.seek(0, 2) == start:
        buffer = a.buffer
    else:
        buffer = io.StringIO(newline="")
        buffer.write(str(a))
    buffer.write(added)
    return Text(buffer, size)


def substring(s, start, end):
    return s[start:end] if type(s) is str else s.part(start, end)


def kind_name(value):
    return KIND_NAMES[KINDS[type(value)]]


def describe(value):
    if type(value) is tuple:
        return f"tuple of {len(value)}" if value else "()"
    return value.name if KINDS[type(value)] & (STRUCT | ENUM) else kind_name(value)


def wrong_kind(needs, value):
    return Fault("F_TYPE", f"{needs}, got {describe(value)}")


def mistyped(opening, *operands):
    return Fault("F_TYPE", opening + ", ".join(map(describe, operands)) + ")")


def non_negative(n, what):
    if n < 0:
        raise Fault("F_INDEX", f"the {what} {n} is negative")
    return n
