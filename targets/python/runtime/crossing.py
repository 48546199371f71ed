# Converts Python values to PCD values and back. A value that cannot be converted exactly is refused with a fault.
def refusal(what, problem):
    return Fault("F_TYPE", f"{what} {problem}")


def from_python(value, what, depth=0):
    if value is None:
        return ()
    if isinstance(value, (bool, Record)):
        return value
    if isinstance(value, float):
        return float(value)
    if isinstance(value, int):
        if saturate(value) != value:
            raise refusal(what, "is an int that does not fit in an i64")
        return int(value)
    if isinstance(value, str):
        if not value.isascii() and re.search("[\ud800-\udfff]", value):
            raise refusal(what, "holds half of a surrogate pair, which is not text")
        return str.__str__(value)
    if depth == MAX_CROSSING_DEPTH:
        raise refusal(what[:60] + "...", f"contains itself, or nests more than {MAX_CROSSING_DEPTH} levels deep")
    if isinstance(value, (list, tuple)):
        items = [from_python(item, f"{what}[{at}]", depth + 1) for at, item in enumerate(value)]
        return List(items) if isinstance(value, list) else tuple(items)
    if not isinstance(value, dict):
        raise refusal(what, f"is a {type(value).__name__}, which has no PCD value")
    if any(isinstance(key, bool) or not isinstance(key, (str, int)) for key in value):
        raise refusal(what, "has a key that is neither a string nor an integer")
    return Map({from_python(key, what): from_python(item, f"{what}[{key!r}]", depth + 1) for key, item in value.items()})


def validated(made, slots):
    record = made(slots)
    if made.validator is not None:
        made.validator(0, record)
    return record


def adapt_items(items, types, what):
    return [adapt(item, wanted, f"{what}[{at}]") for at, (item, wanted) in enumerate(zip(items, types))]


def adapt_struct(entries, made, what):
    for key in entries:
        if key not in made.fields and not made.is_open:
            raise refusal(what, f"has {show_quoted(key)}, which is no field of {made.name}")
    defaults = {name: default(0) for name, default in made.defaults.items() if entries.get(name, ()) == ()}
    entries = {**entries, **defaults}
    for name in made.fields:
        if name not in entries:
            raise refusal(what, f"lacks the field {name} of {made.name}")
    return validated(made, [adapt(entries[name], each, f"{what}.{name}") for name, each in zip(made.fields, made.types)])


def adapt_enum(value, wanted, what):
    name, parts = next(iter(value.items.items())) if type(value) is Map and value.size == 1 else (value, ())
    made = SHAPES.get(f"{wanted.symbol}::{name}") if type(name) is str else None
    if made is None or type(parts) not in (List, tuple) or len(parts) != len(made.types):
        raise refusal(what, f'must be a case of {wanted.text}, written as "Name" or {{"Name": [parts]}}')
    return validated(made, adapt_items(parts.items if type(parts) is List else parts, made.types, what))


def adapt(value, wanted, what):
    """An int becomes an f64, a list a tuple and a dict a struct where the type says so."""
    if wanted is None or wanted.admits(value):
        return value
    kind, parts = wanted.kind, wanted.parts
    items = value.items if type(value) is List else value if type(value) is tuple else None
    if kind == ARRAY and type(value) is List:
        return List(adapt_items(items, itertools.repeat(parts[0]), what))
    if kind == TUPLE and items is not None and len(items) == len(parts):
        return tuple(adapt_items(items, parts, what))
    if kind == MAP and type(value) is Map:
        entry = lambda key, item: (conform(key, parts[0], f"a key of {what}"), adapt(item, parts[1], f"{what}[{key!r}]"))
        return Map(dict([entry(key, item) for key, item in value.items.items()]))
    if kind == STRUCT and type(value) is Map and wanted.symbol in SHAPES:
        return adapt_struct(value.items, SHAPES[wanted.symbol], what)
    return adapt_enum(value, wanted, what) if kind == ENUM else conform(value, wanted, what)


def to_python(value, depth=0, what="the result"):
    kind = KINDS[type(value)]
    if kind & SCALAR:
        return str(value) if type(value) is Text else value
    if kind == FUNCTION:
        raise refusal(what, f"holds the function {value.name}, which cannot leave the program")
    if depth == MAX_CROSSING_DEPTH:
        raise Fault("F_LIMIT", f"{what} nests more than {MAX_CROSSING_DEPTH} levels deep")
    if kind == MAP:
        return {str(key) if type(key) is Text else key: to_python(item, depth + 1, what) for key, item in value.read().items()}
    items = [to_python(item, depth + 1, what) for item in (value.read() if kind == ARRAY else value)]
    if kind == STRUCT:
        return dict(zip(value.fields, items))
    if kind == ENUM:
        name = value.name.rpartition(":")[2]
        return {name: items} if items else name
    return items if kind == ARRAY else tuple(items) or None
