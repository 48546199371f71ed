// The run-time check of an annotation.
pub struct Type {
    pub kind: u32,
    pub text: &'static str,
    /// An array's element, a map's key and value, or a tuple's parts.
    pub parts: &'static [&'static Type],
    pub symbol: &'static str,
}

impl Type {
    fn implies(&self, other: &Type) -> bool {
        if std::ptr::eq(self, other) || other.kind == ANY {
            return true;
        }
        let parts = || self.parts.len() == other.parts.len() && self.parts.iter().zip(other.parts).all(|(a, b)| a.implies(b));
        self.kind == other.kind && self.symbol == other.symbol && (other.parts.is_empty() && other.kind != TUPLE || parts())
    }

    fn admits(&'static self, value: &Value) -> bool {
        match (self.kind, value) {
            _ if value.kind() & self.kind == 0 => false,
            (STRUCT | ENUM, _) => value.shape().symbol == self.symbol,
            (TUPLE, _) => {
                value.size() == self.parts.len() && self.parts.iter().zip(value.slots()).all(|(part, slot)| part.admits(slot))
            }
            (_, Array(collection) | Map(collection)) => self.admits_items(collection),
            _ => true,
        }
    }

    fn admits_items(&'static self, collection: &Collection) -> bool {
        if self.parts.iter().all(|part| part.kind == ANY) || collection.known.get().is_some_and(|known| known.implies(self)) {
            return true;
        }
        let items = collection.read();
        let fits = match self.parts {
            [key, value] => items.entries().all(|entry| key.admits(entry.0) && value.admits(entry.1)),
            parts => items.values.iter().all(|item| parts[0].admits(item)),
        };
        if fits {
            collection.known.set(Some(self));
        }
        fits
    }
}

/// As `writable`, for storing `item`. That may hold the old version, which the check may read, so the check is first.
#[inline]
fn writable_for(collection: Rc<Collection>, key: &Value, item: &Value) -> Rc<Collection> {
    let known = collection.known.get().filter(|known| match known.parts {
        [keys, values] => keys.admits(key) && values.admits(item),
        parts => parts[0].admits(item),
    });
    let collection = collection.writable();
    collection.known.set(known);
    collection
}

/// The `check` instruction, short of turning an i64 into an f64.
#[inline(never)]
pub fn check(value: &Value, wanted: &'static Type, what: &str) -> Outcome<()> {
    let kind = value.kind();
    if wanted.admits(value) || wanted.kind == F64 && kind == I64 {
        return Ok(());
    }
    let inside = kind == wanted.kind && (kind & (ARRAY | MAP) != 0 || kind == TUPLE && value.size() == wanted.parts.len());
    let contents = if inside { " with other contents" } else { "" };
    Err(fault!(F_TYPE, "{what} must be {}, got {}{contents}", wanted.text, value.describe()))
}
