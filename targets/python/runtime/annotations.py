# The run-time check of an annotation.
class Type:
    def __init__(self, kind, text, parts=(), symbol=""):
        self.kind = kind
        self.text = text
        self.parts = parts
        self.symbol = symbol

    def admits(self, value):
        kind = self.kind
        if not KINDS[type(value)] & kind:
            return False
        if self.symbol:
            return value.symbol == self.symbol
        parts = self.parts
        if kind == TUPLE:
            return len(value) == len(parts) and all(map(Type.admits, parts, value))
        return not parts or self in value.known or self.admits_items(value)

    def admits_items(self, collection):
        if any(part.kind != ANY for part in self.parts):
            items = collection.read()
            columns = (items, items.values()) if self.kind == MAP else (items,)
            if not all(all(map(part.admits, column)) for part, column in zip(self.parts, columns)):
                return False
        collection.known += (self,)
        return True


def conform(value, wanted, what):
    if wanted.admits(value):
        return value
    kind = KINDS[type(value)]
    if wanted.kind == F64 and kind == I64:
        return float(value)
    inside = kind == wanted.kind and (kind & (ARRAY | MAP) or kind == TUPLE and len(value) == len(wanted.parts))
    contents = " with other contents" if inside else ""
    raise Fault("F_TYPE", f"{what} must be {wanted.text}, got {describe(value)}{contents}")
