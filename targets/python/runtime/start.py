# Starts a run, whether for the script, for a module that imports it, or for a generated test. An entry describes what
# to run, as (function, name, file, line, parameters, the host functions that it can reach).
EXIT_USAGE, EXIT_FAULT = 2, 3
FRAMES_AT_EACH_END = 10
ONE_AT_A_TIME = threading.RLock()
OWN_INPUT = Input()


def run(entry, given, finish, arguments=(), stdin=None, variables=None, host=None):
    """`given()` gives the arguments, and `finish` gets the result. Raises Fault or Exit."""
    code, name, file, line, _, externs = entry
    with ONE_AT_A_TIME:
        Run.arguments, Run.variables, Run.constants, Run.output_line = arguments, variables, {}, 0
        Run.input = OWN_INPUT if stdin is None and sys.stdin is sys.__stdin__ else Input(stdin)
        Run.host = host
        Run.interactive = os.isatty(1)
        limit = sys.getrecursionlimit()
        sys.setrecursionlimit(limit + MAX_CALL_DEPTH + 4 * MAX_CROSSING_DEPTH)
        try:
            try:
                try:
                    check_supplied(host, externs)
                    value = code(0, *given())
                    line = Run.output_line or line
                except Output as output:
                    value, (name, file, line) = output.args[0], output.calls[0]
                return finish(value)
            except MemoryError:
                raise Fault("F_LIMIT", "out of memory") from None
            finally:
                sys.setrecursionlimit(limit)
                for fd in list(Run.files):
                    mc35_close(fd)
                flush_output()
        except Fault as fault:
            fault.calls = fault.calls or [(name, file, line)]
            fault.__suppress_context__ = True
            raise fault.with_traceback(None)


def entered(entry, values):
    return [adapt(from_python(value, what), wanted, what) for value, (what, wanted) in zip(values, entry[4])]


def call(key, values, args=(), stdin=None, host=None):
    """An exit status is the result, since a module must not end the process that imports it."""
    if isinstance(args, str) or not all(isinstance(each, str) for each in args):
        raise TypeError("args must be a list of strings")
    entry = ENTRIES[key]
    try:
        return run(entry, lambda: entered(entry, values), to_python, from_python(list(args), "args").items, stdin, host=host)
    except Exit as stop:
        return stop.args[0]


def observe(key, values, arguments, stdin, variables):
    """How a run ends, and what it writes. `values` gets a function that makes a struct or variant."""
    from contextlib import redirect_stdout

    def make(symbol, *slots):
        return validated(SHAPES[symbol], [from_python(slot, "a part") for slot in slots])

    with redirect_stdout(io.StringIO(newline="")) as written:
        try:
            given = lambda: entered(ENTRIES[key], values(make))
            ending = "value " + run(ENTRIES[key], given, show_quoted, arguments, stdin, variables)
        except Exit as stop:
            ending = f"status {stop.args[0]}"
        except Fault as fault:
            ending = f"fault {fault.code}"
    return ending, written.getvalue()


class UsageError(Exception):
    pass


def read_inputs():
    if INPUT_READER is None:
        return []
    try:
        own, *inputs = INPUT_READER(0).read()
    except Fault as fault:
        raise UsageError(fault.message) if fault.code == "F_THROW" else fault
    Run.arguments = own.read()
    return inputs


def print_output(value):
    text = "" if type(value) is tuple and not value else str(op_to_string(value))
    write_output((text if text[-1:] in ("", "\n") else text + "\n").encode())
    return 0


def report(fault):
    calls = [f"  in {name} at {file}:{line}\n" for name, file, line in fault.calls]
    hidden = len(calls) - 2 * FRAMES_AT_EACH_END
    if hidden > 1:
        calls[FRAMES_AT_EACH_END:-FRAMES_AT_EACH_END] = [f"  ... {hidden} more calls\n"]
    return f"{fault}\n{''.join(calls)}"


def main():
    import signal

    if signal.getsignal(signal.SIGINT) is signal.default_int_handler:
        signal.signal(signal.SIGINT, signal.SIG_DFL)
    try:
        if None not in ENTRIES:
            raise UsageError("this module has no circuit to run: import its functions instead")
        return run(ENTRIES[None], read_inputs, print_output, [from_system(each) for each in sys.argv[1:]])
    except Exit as stop:
        return stop.args[0]
    except UsageError as error:
        status, message = EXIT_USAGE, f"error: {error}\n"
    except Fault as fault:
        status, message = EXIT_FAULT, report(fault)
    try:
        write_all(2, message.encode())
    except OSError:
        pass
    return status
