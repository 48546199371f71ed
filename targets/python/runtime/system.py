# Environment variables, random numbers and processes.
def from_system(text):
    """Bytes that are not UTF-8 become U+FFFD, whatever the locale."""
    return os.fsencode(text).decode(errors="replace")


def mc63_env(name):
    name = str(name)
    if name == "ARGC":
        return str(len(Run.arguments))
    if re.fullmatch("ARGV_[1-9][0-9]*", name):
        return element(op__args(), int(name[5:25]) - 1, "")
    if Run.variables is not None:
        return Run.variables.get(name, "")
    return from_system(os.environ.get(os.fsdecode(name.encode()), LIBRARY_FOLDER if name == "BRIKC_STDLIB" else ""))


def mc53_rand(bound):
    if bound <= 0:
        raise Fault("F_INDEX", f"the bound {bound} is not positive")
    # Not through `secrets` or `random`: a program that imports this module may well have given it such a name.
    while True:
        drawn = int.from_bytes(os.urandom(8), "big") >> (64 - (bound - 1).bit_length())
        if drawn < bound:
            return drawn


def permit(action):
    flush_output()
    if not ALLOW_PROCESS:
        raise Fault("F_DENIED", f"{action} needs --allow process")


def mc60_exec(command):
    import subprocess

    def run():
        given = os.fsdecode(str(command).encode())
        with subprocess.Popen(given, shell=True, stdin=subprocess.DEVNULL, stdout=subprocess.PIPE) as child:
            printed = child.stdout.read(MAX_STRING_LENGTH + 1)
            if len(printed) > MAX_STRING_LENGTH:
                child.kill()
        return printed, child.returncode

    permit("running a command")
    printed, status = attempt("run the command", run)
    check_text_bytes(len(printed), "the command's output")
    if status < 0:
        raise Fault("F_IO", "the command was ended by a signal")
    if status > 0:
        raise Fault("F_IO", f"the command failed with status {status}")
    return decode(printed, "the command's output")


def mc61_kill(pid, number):
    permit("signalling a process")
    if not 1 <= pid < 2**31:
        raise Fault("F_IO", f"cannot signal process {pid}: no such process")
    if not 0 <= number <= 64:
        raise Fault("F_IO", f"there is no signal {number}")
    attempt(f"signal process {pid}", os.kill, pid, number)
    return 0


def ignore_signal(*_):
    """A handler, because commands would inherit SIG_IGN."""


def mc62_signal(number):
    import signal

    permit("ignoring a signal")
    try:
        if 0 < number < 32:
            return int(signal.signal(number, ignore_signal) is ignore_signal)
    except (OSError, ValueError):
        pass
    raise Fault("F_IO", f"the signal {number} cannot be ignored")


def op__ask_runner(_request):
    raise Fault("F_DENIED", "this works only in a test that `brikc test` runs")
