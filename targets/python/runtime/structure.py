# Printing and comparing. Both keep their own stack, because values nest deeper than Python's calls can.
ESCAPES = {code: f"\\u{{{code:x}}}" for code in [*range(32), 127]}
ESCAPES.update({10: "\\n", 9: "\\t", 13: "\\r", 0: "\\0", 92: "\\\\", 34: '\\"'})
SCALAR = I64 | F64 | BOOL | STRING


def too_deep():
    return Fault("F_LIMIT", f"a value nests more than {MAX_VALUE_DEPTH} levels deep")


def show_float(x):
    text = repr(x)
    mantissa, _, exponent = text.partition("e")
    if not exponent:
        return "NaN" if x != x else text
    power = int(exponent)
    sign, digits = "-" * (x < 0), mantissa.lstrip("-").replace(".", "")
    if 0 < power < 21:
        return sign + digits.ljust(power + 1, "0") + ".0"
    return f"{sign}0.{'0' * (-power - 1)}{digits}" if -7 < power < 0 else f"{mantissa}e{power:+}"


def op_to_string(value):
    kind = type(value)
    if kind is str or kind is Text:
        return value
    if kind is int:
        return str(value)
    if kind is bool:
        return "true" if value else "false"
    return show_float(value) if kind is float else show_quoted(value)


def level_of(value):
    """The opening, each item with its label, and the closing."""
    kind = KINDS[type(value)]
    unlabelled = itertools.repeat("")
    if kind == ARRAY:
        return "[", zip(unlabelled, value.read()), "]"
    if kind == MAP:
        return "#{", ((show_quoted(key) + ": ", item) for key, item in value.read().items()), "}"
    if kind == TUPLE:
        return "(", zip(unlabelled, value), ",)" if len(value) == 1 else ")"
    if kind == FUNCTION:
        return f"<fn {value.name}>", (), ""
    if not value:
        return value.name, (), " {}" if kind == STRUCT else ""
    if kind == ENUM:
        return value.name + "(", zip(unlabelled, value), ")"
    return value.name + " { ", zip([name + ": " for name in value.fields], value), " }"


def show_quoted(root):
    """A value as it stands inside another: a string is quoted."""
    text = io.StringIO(newline="")
    levels = [(enumerate([("", root)]), "")]
    while levels:
        for index, (label, value) in levels[-1][0]:
            text.write(", " + label if index else label)
            kind = KINDS[type(value)]
            if kind & SCALAR:
                text.write(f'"{str(value).translate(ESCAPES)}"' if kind == STRING else op_to_string(value))
                check_string(text.tell())
                continue
            if len(levels) > MAX_VALUE_DEPTH:
                raise too_deep()
            opening, items, closing = level_of(value)
            text.write(opening)
            levels.append((enumerate(items), closing))
            break
        else:
            text.write(levels.pop()[1])
            check_string(text.tell())
    return text.getvalue()


def compare_tops(a, b):
    """The answer, or the pairs on which it depends."""
    kind = KINDS[type(a)]
    if kind & SCALAR:
        return b is not ABSENT and a == b
    if type(a) is not type(b) or len(a) != len(b):
        return False
    if kind == ARRAY:
        return zip(a.read(), b.read())
    if kind == MAP:
        others = b.read()
        return ((item, others.get(key, ABSENT)) for key, item in a.read().items())
    return zip(a, b) if a else True


def op_eq(a, b):
    answer = compare_tops(a, b)
    if type(answer) is bool:
        return answer
    levels = [answer]
    while levels:
        for left, right in levels[-1]:
            answer = compare_tops(left, right)
            if answer is False:
                return False
            if answer is not True:
                if len(levels) == MAX_VALUE_DEPTH:
                    raise too_deep()
                levels.append(answer)
                break
        else:
            levels.pop()
    return True


def op_ne(a, b):
    return not op_eq(a, b)


def parts_to_order(a, b):
    """The pairs of elements, and last the lengths."""
    if KINDS[type(a)] == ARRAY:
        a, b = a.read(), b.read()
    yield from zip(a, b)
    yield len(a), len(b)


def deciding_pair(a, b):
    """Two numbers or two strs that stand in the same order as `a` and `b`."""
    if KINDS[type(a)] & SCALAR:
        return (str(a), str(b)) if KINDS[type(a)] == STRING else (a, b)
    levels = [parts_to_order(a, b)]
    while levels:
        for left, right in levels[-1]:
            kinds = KINDS[type(left)] | KINDS[type(right)]
            if kinds == ARRAY or kinds == TUPLE:
                if len(levels) == MAX_VALUE_DEPTH:
                    raise too_deep()
                levels.append(parts_to_order(left, right))
                break
            if op_eq(left, right):
                continue
            if kinds != STRING and kinds & ~(I64 | F64 | BOOL):
                raise Fault("F_TYPE", f"cannot order the elements ({kind_name(left)}, {kind_name(right)})")
            return deciding_pair(left, right)
        else:
            levels.pop()
    return 0, 0


def ordering(holds):
    return lambda a, b: holds(*deciding_pair(a, b))


op_lt = ordering(lambda a, b: a < b)
op_le = ordering(lambda a, b: a <= b)
op_gt = ordering(lambda a, b: a > b)
op_ge = ordering(lambda a, b: a >= b)
op_type_of = kind_name


def op_assert(condition, message=ABSENT):
    if condition:
        return ()
    raise Fault("F_CONTRACT", "assertion failed" + ("" if message is ABSENT else f": {op_to_string(message)}"))


def op_assert_eq(a, b):
    if op_eq(a, b):
        return ()
    raise Fault("F_CONTRACT", f"assertion failed: {show_quoted(a)} != {show_quoted(b)}")
