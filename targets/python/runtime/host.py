# Host functions. EXTERNS has the result type of each, and `host` is a dict or any object with them as attributes.
def host_function(host, name):
    if isinstance(host, dict):
        found = host.get(name)
    else:
        found = None if host is None or name.startswith("__") else getattr(host, name, None)
    return found if callable(found) else None


def check_supplied(host, names):
    missing = [name for name in names if host_function(host, name) is None]
    if missing:
        subject = f"function {missing[0]} is" if len(missing) == 1 else f"functions {', '.join(missing)} are"
        raise Fault("F_DENIED", f"the host {subject} not supplied")


def op_call_host(name, args):
    name = str(name)
    check_supplied(Run.host, [name])
    given = [to_python(each, what=f"an argument of {name}") for each in args.read()]
    flush_output()
    # The function may start another run, which sets these anew.
    state = {key: getattr(Run, key) for key in ("arguments", "variables", "constants", "output_line", "input", "host", "files")}
    Run.files = {}
    try:
        answer = host_function(Run.host, name)(*given)
    except Exception as error:
        raise Fault("F_IO", (str(error) or type(error).__name__).encode(errors="replace").decode()) from None
    finally:
        for key, value in state.items():
            setattr(Run, key, value)
    what = f"the answer of {name}"
    try:
        return adapt(from_python(answer, what), EXTERNS.get(name), what)
    except Fault as fault:
        if fault.code != "F_CONTRACT":
            raise
        raise Fault("F_CONTRACT", f"{what} does not fit: {fault.message}") from None
