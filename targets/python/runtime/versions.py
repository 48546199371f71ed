# The version log, which lets an update of an array or a map leave the old value as it was without copying it.
#
# An update makes a new version, which takes over the old version's Python list or dict and changes it in place. The old
# version keeps only a link to the newer one, the place that changed, and what was there before. Usually it is never
# read again. If it is, it is rebuilt: the newest items are copied, and the changes are undone in the copy.

# The items of a version that has handed them on. Being empty, it sends every read to the slow path.
HANDED_ON = ()
ABSENT = object()


class Version:
    # `age` counts the updates since the items were last copied. `known` are types that the collection is known to have.
    __slots__ = ("items", "size", "age", "known", "newer", "at", "before")

    def __len__(self):
        return self.size

    def read(self):
        """The items, valid until the next update."""
        if self.items is HANDED_ON:
            changes = []
            newest = self
            while newest.items is HANDED_ON:
                changes.append(newest)
                newest = newest.newer
            self.rebuild(newest, reversed(changes))
            self.newer = self.before = None
            self.age = 0
        return self.items

    def earlier(self, at):
        """The item of a version that has handed its items on, or ABSENT. A short history, as in a swap, needs no copy."""
        version = self
        for _ in range(16):
            if version.items is not HANDED_ON:
                break
            if version.at == at:
                return version.before
            version = version.newer
        else:
            version = self
        items = version.read()
        return items[at] if type(self) is List else items.get(at, ABSENT)


class List(Version):
    __slots__ = ()

    def __init__(self, items, age=0, known=()):
        self.items = items
        self.size = len(items)
        self.age = age
        self.known = known

    def rebuild(self, newest, changes):
        items = newest.items.copy()
        for change in changes:
            if change.before is ABSENT:
                items.pop()
            else:
                items[change.at : change.at + 1] = (change.before,)
        self.items = items

    def successor(self, at, value):
        """Takes over the items, for the caller to store `value` at `at`, or to pop if there is none."""
        known = self.known
        if known and value is not ABSENT:
            known = still_known(known, None, value)
        items = self.items or self.read()
        size = self.size
        # A copy ends the history before it could outgrow the array.
        if size < 16 or self.age > size:
            return List(items.copy(), 0, known)
        self.newer = newer = List(items, self.age + 1, known)
        self.at = at
        self.before = items[at] if at < size else ABSENT
        self.items = HANDED_ON
        return newer

    def put(self, at, value):
        newer = self.successor(at, value)
        newer.items[at] = value
        return newer


class Map(Version):
    # `ranks` numbers the keys in order, so that undoing a removal can put one back in its place. It is made by the
    # first removal.
    __slots__ = ("ranks", "rank")

    def __init__(self, items, age=0, known=(), ranks=None):
        self.items = items
        self.size = len(items)
        self.age = age
        self.known = known
        self.ranks = ranks

    def rebuild(self, newest, changes):
        items = newest.items.copy()
        ranks = newest.ranks and newest.ranks.copy()
        for change in changes:
            if change.before is ABSENT:
                del items[change.at]
                continue
            items[change.at] = change.before
            if change.rank is not None:
                ranks[change.at] = change.rank
        self.items = items if ranks is None else {key: items[key] for key in sorted(items, key=ranks.get)}
        self.ranks = ranks

    def successor(self, key, value):
        """Takes over the items, for the caller to store `value` under `key`, or to remove the key if there is none."""
        known = self.known
        if known and value is not ABSENT:
            known = still_known(known, key, value)
        items = self.items or self.read()
        if self.size < 8 or self.age > self.size:
            return Map(items.copy(), 0, known)
        self.at = key
        self.before = items.get(key, ABSENT)
        self.rank = None
        if value is ABSENT:
            if self.ranks is None:
                self.ranks = dict(zip(items, RANKS))
            self.rank = self.ranks[key]
        elif self.before is ABSENT and self.ranks is not None:
            self.ranks[key] = next(RANKS)
        self.newer = newer = Map(items, self.age + 1, known, self.ranks)
        self.items = HANDED_ON
        return newer


RANKS = itertools.count()
KINDS = {int: I64, float: F64, bool: BOOL, str: STRING, Text: STRING, List: ARRAY, Map: MAP, tuple: TUPLE}


def still_known(known, key, value):
    for each in known:
        if not each.parts[-1].admits(value) or (key is not None and not each.parts[0].admits(key)):
            return ()
    return known
