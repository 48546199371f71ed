# Operators on numbers, and the monomers on bytes and floats. Here and below, operands fit a signature of their operation.
def saturate(n):
    return I64_MAX if n > I64_MAX else I64_MIN if n < I64_MIN else n


def wrap(n):
    return (n - I64_MIN) % 2**64 + I64_MIN


def fitted(n):
    return n if type(n) is float else saturate(n)


def non_zero(divisor):
    if divisor == 0:
        raise Fault("F_DIV_ZERO", "division by zero")
    return divisor


def op_add(a, b):
    if (KINDS[type(a)] | KINDS[type(b)]) & STRING:
        return mc40_concat(a, b)
    if type(a) is not List:
        return fitted(a + b)
    check_array(a.size + b.size)
    return List(a.read() + b.read())


def op_div(a, b):
    if type(a) is float or type(b) is float:
        return mc67_fdiv(a, b)
    quotient = abs(a) // abs(non_zero(b))
    return saturate(quotient if (a < 0) == (b < 0) else -quotient)


def op_mod(a, b):
    if type(a) is float or type(b) is float:
        return mc71_fmod(a, b)
    remainder = abs(a) % abs(non_zero(b))
    return -remainder if a < 0 else remainder


def op_to_int(x):
    if type(x) is float:
        return 0 if x != x else int(saturate(x))
    if not KINDS[type(x)] & STRING:
        return int(x)
    found = re.fullmatch(r"([+-]?)([0-9]+)", mc47_trim(x))
    # Twenty digits saturate, and Python refuses to read thousands.
    return saturate(int(found[1] + "0" + found[2].lstrip("0")[:20])) if found else 0


def op_to_float(x):
    if not KINDS[type(x)] & STRING:
        return float(x)
    text = mc47_trim(x)
    return float(text) if re.fullmatch(r"[+-]?([0-9]+(\.[0-9]*)?|\.[0-9]+)([eE][+-]?[0-9]+)?", text) else 0.0


op_sub = lambda a, b: fitted(a - b)
op_mul = lambda a, b: fitted(a * b)
op_neg = lambda a: fitted(-a)
op_not = lambda a: not a
op_truth = bool
op_bit_not = lambda a: -1 - a
op_bit_and = lambda a, b: int(a & b)
op_bit_or = lambda a, b: int(a | b)
op_bit_xor = lambda a, b: int(a ^ b)
op_shl = lambda a, b: wrap(a << min(non_negative(b, "shift count"), 64))
op_shr = lambda a, b: a >> min(non_negative(b, "shift count"), 64)
op_wrapping_add = lambda a, b: wrap(a + b)
op_wrapping_mul = lambda a, b: wrap(a * b)


def on_bytes(operation):
    return lambda a, b: operation(a & 255, b & 255)


def rotate_left(a, count):
    return (a << count % 8 | a >> 8 - count % 8) & 255


mc00_add8 = on_bytes(lambda a, b: min(a + b, 255))
mc01_sub8 = on_bytes(lambda a, b: max(a - b, 0))
mc02_mul8 = on_bytes(lambda a, b: min(a * b, 255))
mc03_div8 = on_bytes(lambda a, b: divmod(a, non_zero(b)))
mc04_mod8 = on_bytes(lambda a, b: a % non_zero(b))
mc05_neg8 = lambda a: -a & 255
mc06_abs8 = lambda a: a & 255
mc07_pow8 = on_bytes(lambda a, b: min(a**b, 255))
mc07_clamp = lambda value, low, high: int(low if value < low else high if value > high else value)
mc08_and8 = on_bytes(op_bit_and)
mc09_or8 = on_bytes(op_bit_or)
mc10_xor8 = on_bytes(op_bit_xor)
mc11_not8 = lambda a: a & 255 ^ 255
mc12_shl8 = on_bytes(lambda a, b: a << b & 255)
mc13_shr8 = on_bytes(lambda a, b: a >> b)
mc14_rotl8 = on_bytes(rotate_left)
mc15_rotr8 = on_bytes(lambda a, b: rotate_left(a, -b))
mc24_if = lambda condition, a, b: a if condition else b
mc30_noop = lambda: 0


def ieee(function):
    """Python raises where IEEE 754 gives NaN or an infinity."""

    def total(*operands):
        try:
            return function(*operands)
        except ValueError:
            return math.nan
        except OverflowError:
            return math.inf

    return total


def mc67_fdiv(a, b):
    return float(a) / float(b) if b else float(a) * math.copysign(math.inf, b)


def mc78_pow(a, b):
    a, b = float(a), float(b)
    size = math.inf if a == 0 and b < 0 else ieee(math.pow)(abs(a) if b % 1 == 0 else a, b)
    return math.copysign(size, a) if b % 2 == 1 else size


mc64_fadd = lambda a, b: float(a) + b
mc65_fsub = lambda a, b: float(a) - b
mc66_fmul = lambda a, b: float(a) * b
mc68_fabs = math.fabs
mc69_fneg = lambda x: -float(x)
mc70_fsqrt = ieee(math.sqrt)
mc71_fmod = ieee(math.fmod)
mc72_sin = ieee(math.sin)
mc73_cos = ieee(math.cos)
mc74_tan = ieee(math.tan)
mc75_exp = ieee(math.exp)
mc76_ln = ieee(lambda x: math.log(float(x)) if x else -math.inf)
mc77_log2 = ieee(lambda x: math.log2(float(x)) if x else -math.inf)
mc79_ceil = lambda x: math.copysign(math.ceil(x), x) if math.isfinite(x) else x
