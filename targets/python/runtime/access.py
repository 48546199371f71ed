# Reading and updating collections, and the instructions that are not operations.
def check_array(size):
    if size > MAX_ARRAY_LENGTH:
        raise Fault("F_LIMIT", f"an array would be longer than {MAX_ARRAY_LENGTH} elements")


def checked_index(x, at):
    if 0 <= at < len(x):
        return at
    raise Fault("F_INDEX", f"index {at} is outside the {kind_name(x)} of length {len(x)}")


def element(x, key, fallback):
    kind = type(x)
    if kind is Map:
        found = x.earlier(key) if x.items is HANDED_ON else x.items.get(key, ABSENT)
        return fallback if found is ABSENT else found
    if not 0 <= key < len(x):
        return fallback
    if kind is List:
        return x.earlier(key) if x.items is HANDED_ON else x.items[key]
    return x.part(key, key + 1) if kind is Text else x[key]


def op_index(x, key):
    found = element(x, key, ABSENT)
    if found is not ABSENT:
        return found
    if type(x) is not Map:
        checked_index(x, key)
    raise Fault("F_INDEX", f"the map has no key {show_quoted(key)}")


def op_get(x, key, fallback=ABSENT):
    if fallback is not ABSENT:
        return element(x, key, fallback)
    return element(x, key, "") if type(x) is Map else op_index(x, key)


def op_has(x, key):
    return element(x, key, ABSENT) is not ABSENT if type(x) is Map else 0 <= key < x.size


def op_push(x, value):
    size = x.size
    if size == MAX_ARRAY_LENGTH:
        check_array(size + 1)
    newer = x.successor(size, value)
    newer.items.append(value)
    newer.size = size + 1
    return newer


def op_pop(x):
    if x.size == 0:
        raise Fault("F_INDEX", "pop of an empty array")
    newer = x.successor(x.size - 1, ABSENT)
    newer.size -= 1
    return newer, newer.items.pop()


def op_set(x, key, value):
    if type(x) is List:
        return x.put(key if 0 <= key < x.size else checked_index(x, key), value)
    if x.size == MAX_MAP_SIZE and not op_has(x, key):
        raise Fault("F_LIMIT", f"a map would have more than {MAX_MAP_SIZE} entries")
    newer = x.successor(key, value)
    newer.items[key] = value
    newer.size = len(newer.items)
    return newer


def op_remove(x, key):
    if type(x) is List:
        items = x.read().copy()
        del items[checked_index(x, key)]
        return List(items)
    if not op_has(x, key):
        return x
    newer = x.successor(key, ABSENT)
    del newer.items[key]
    newer.size -= 1
    return newer


def op_slice(x, start, end):
    start = min(max(start, 0), len(x))
    end = min(max(end, start), len(x))
    return List(x.read()[start:end]) if type(x) is List else substring(x, start, end)


def op_find(x, wanted):
    if type(x) is not List:
        return str(x).find(str(wanted))
    items = x.read()
    # Python's own search takes a NaN for equal to itself.
    if KINDS[type(wanted)] & (I64 | BOOL | STRING):
        try:
            return items.index(wanted)
        except ValueError:
            return -1
    return next((at for at, item in enumerate(items) if op_eq(item, wanted)), -1)


def mc16_alloc(size):
    check_array(non_negative(size, "size"))
    return List([0] * size)


def mc21_swap(x, i, j):
    first, second = op_index(x, i), op_index(x, j)
    return x.put(i, second).put(j, first)


op_len = len
op_contains = lambda x, part: op_has(x, part) if type(x) is Map else op_find(x, part) >= 0
op_keys = lambda x: List(list(x.read() if type(x) is Map else x.fields))
op_values = lambda x: List(list(x.read().values() if type(x) is Map else x))
mc20_copy = lambda x: x
mc22_zero = lambda x: mc16_alloc(x.size)


def make_map(*keys_and_values):
    keys = keys_and_values[::2]
    for key in keys:
        if not KINDS[type(key)] & (STRING | I64):
            raise wrong_kind("a map key must be string or i64", key)
    return Map(dict(zip(keys, keys_and_values[1::2])))


def field(value, name):
    if KINDS[type(value)] == STRUCT and name in value.fields:
        return value[value.fields.index(name)]
    if type(value) is Map:
        return op_index(value, name)
    raise wrong_kind(f".{name} needs a map, or a struct with that field", value)


def part(value, index):
    if KINDS[type(value)] & (TUPLE | STRUCT | ENUM) and index < len(value):
        return value[index]
    raise wrong_kind(f"a value with at least {index + 1} parts is needed", value)


def callee(value, count):
    if KINDS[type(value)] != FUNCTION:
        raise wrong_kind("a call needs a function", value)
    if value.arity == count:
        return type(value).code
    raise Fault("F_TYPE", f"{value.name} takes {value.arity} argument{'s' * (value.arity != 1)}, got {count}")


def rounds(count):
    if type(count) is not int:
        raise wrong_kind("loop needs an i64", count)
    return range(count)


def walk(value):
    """A long array is not copied, since the loop may leave early; it is looked at anew, since the loop may update it."""
    kind = type(value)
    if kind is List:
        return value.read().copy() if value.size < 256 else ((value.items or value.read())[at] for at in range(value.size))
    if kind is Map:
        return list(value.read())
    if kind is Text:
        return (value.part(at, at + 1) for at in range(value.size))
    if kind is not str:
        raise wrong_kind("for needs an array, a string or a map", value)
    return value


def call_too_deep():
    return Fault("F_LIMIT", f"calls nest more than {MAX_CALL_DEPTH} deep")


def end_halt(value):
    return Exit(value & 255) if KINDS[type(value)] & (I64 | BOOL) else wrong_kind("MC_29.HALT needs an i64", value)


end_output = Output
end_status = Exit
end_throw = lambda value: Fault("F_THROW", str(op_to_string(value)))
end_fail = lambda value: Fault("F_CONTRACT", str(op_to_string(value)))
end_unmatched = lambda value: wrong_kind("no arm of the match fits", value)
