# Strings. Case follows the compiler's tables, since each Python knows another version of Unicode.
WHITE_SPACE = "\t\n\v\f\r \x85\xa0\u1680\u2028\u2029\u202f\u205f\u3000" + "".join(map(chr, range(0x2000, 0x200B)))


def op_chr(code):
    if 0 <= code <= 0x10FFFF and not 0xD800 <= code <= 0xDFFF:
        return chr(code)
    raise Fault("F_INDEX", f"{code} is not the code point of a character")


def mc40_concat(a, b):
    return concat(op_to_string(a), op_to_string(b))


def mc41_split(s, separator):
    pieces = str(s).split(str(separator)) if separator else list(str(s))
    check_array(len(pieces))
    return List(pieces)


def mc42_substr(s, start, count):
    return op_slice(s, non_negative(start, "start"), start + non_negative(count, "length"))


def within_limit(s):
    check_string(len(s))
    return s


def mc44_upper(s):
    s = str(s)
    return s.upper() if s.isascii() else within_limit(s.translate(CASES["upper"]))


def is_cased_beside(s, at, step):
    from bisect import bisect_right

    has = lambda name, character: bisect_right(CASES[name], ord(character)) % 2 == 1
    at += step
    while 0 <= at < len(s) and has("ignorable", s[at]):
        at += step
    return 0 <= at < len(s) and has("cased", s[at])


def mc46_lower(s):
    s = str(s)
    if s.isascii():
        return s.lower()
    is_final = lambda at: is_cased_beside(s, at, -1) and not is_cased_beside(s, at, 1)
    sigmas = re.sub("\u03a3", lambda found: "\u03c2" if is_final(found.start()) else "\u03c3", s)
    return within_limit(sigmas.translate(CASES["lower"]))


op_ord = lambda s: ord(op_index(s, 0))
mc47_trim = lambda s: str(s).strip(WHITE_SPACE)


def mc48_hash(s):
    import hashlib

    return hashlib.sha256(str(s).encode()).hexdigest()


def mc49_hmac(key, s):
    import hmac

    return hmac.digest(str(key).encode(), str(s).encode(), "sha256").hex()


def is_word(code):
    return 0 <= code < 128 and (chr(code).isalnum() or code == 95)


def search(s, start, states):
    """Runs the automaton that the compiler made of a pattern, on all ways at once, so in linear time.

    A state is None if it accepts. Else it is (what must hold here, its next states, edges), where the edges start and
    end the runs of characters that it takes, and are None if it takes no character.
    """
    from bisect import bisect_right

    ahead, before = [], -1
    for code in itertools.chain(map(ord, str(s)), [-1]):
        holds = (before in (-1, 10)) | (code in (-1, 10)) << 1 | (before < 0) << 2 | (code < 0) << 3
        holds |= 16 if is_word(before) != is_word(code) else 32
        waiting, ahead, seen = [start, *ahead], [], set()
        for number in waiting:
            if number in seen:
                continue
            seen.add(number)
            if states[number] is None:
                return True
            needs, following, edges = states[number]
            if edges is None and needs & ~holds == 0:
                waiting += following
            elif edges is not None and bisect_right(edges, code) % 2 == 1:
                ahead += following
        before = code
    return False


def mc47_match(s, pattern):
    if pattern not in PATTERNS:
        raise Fault("F_DENIED", f"MC_47.MATCH knows only the patterns that the program spells out, not {show_quoted(pattern)}")
    automaton = PATTERNS[pattern]
    return str(pattern) in str(s) if automaton is None else search(s, *automaton)
