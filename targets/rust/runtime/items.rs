// The contents of an array or a map, and the changes to them that can be undone.
/// Up to this many entries, a search beats a hash table and a copy beats a history.
const FEW: usize = 8;

#[derive(Clone)]
struct Key(Value);

fn same_key(a: &Value, b: &Value) -> bool {
    match (a, b) {
        (Int(a), Int(b)) => a == b,
        (Text(left, _), Text(right, _)) => left == right && compare_texts(a, b).is_eq(),
        _ => false,
    }
}

impl PartialEq for Key {
    fn eq(&self, other: &Key) -> bool {
        same_key(&self.0, &other.0)
    }
}

impl Eq for Key {}

impl Hash for Key {
    fn hash<H: Hasher>(&self, state: &mut H) {
        if let Int(n) = self.0 {
            return state.write_i64(n);
        }
        // Equal strings must hash alike, whichever form their buffers have.
        self.0.viewed(|view| match view {
            View::Narrow(bytes) => state.write(bytes),
            View::Wide(wide) if wide.iter().any(|each| *each > '\u{ff}') => wide.hash(state),
            View::Wide(wide) => state.write(&wide.iter().map(|each| *each as u8).collect::<Vec<u8>>()),
        })
    }
}

#[derive(Clone, Default)]
struct Keys {
    order: Vec<Value>,
    index: Option<HashMap<Key, usize>>,
}

/// A removed entry of a map keeps its place, with the value `Gone`.
#[derive(Clone, Default)]
struct Items {
    values: Vec<Value>,
    keys: Option<Box<Keys>>,
}

enum Change {
    Appended,
    Popped(Value),
    Replaced(usize, Value),
}

impl Change {
    fn into_value(self) -> Value {
        match self {
            Change::Appended => Unit,
            Change::Popped(value) | Change::Replaced(_, value) => value,
        }
    }
}

impl Items {
    fn order(&self) -> &[Value] {
        self.keys.as_ref().map_or(&[], |keys| &keys.order)
    }

    fn entries(&self) -> impl Iterator<Item = (&Value, &Value)> {
        self.order().iter().zip(&self.values).filter(|(_, value)| !matches!(value, Gone))
    }

    fn place_of(&self, key: &Value) -> Option<usize> {
        let keys = self.keys.as_ref()?;
        match &keys.index {
            Some(index) => index.get(&Key(key.clone())).copied(),
            None => (0..keys.order.len()).find(|at| same_key(&keys.order[*at], key) && !matches!(self.values[*at], Gone)),
        }
    }

    /// The key is new.
    fn add_entry(&mut self, key: &Value, value: Value) {
        let keys = self.keys.get_or_insert_with(Box::default);
        keys.order.push(key.clone());
        self.values.push(value);
        if let Some(index) = &mut keys.index {
            index.insert(Key(key.clone()), self.values.len() - 1);
        } else if keys.order.len() > FEW {
            let places = keys.order.iter().enumerate().filter(|(at, _)| !matches!(self.values[*at], Gone));
            keys.index = Some(places.map(|(at, key)| (Key(key.clone()), at)).collect());
        }
    }

    /// Gives what was there. `Gone` removes an entry.
    #[inline]
    fn replace(&mut self, at: usize, value: Value) -> Value {
        if let Some(Keys { order, index: Some(index) }) = self.keys.as_deref_mut() {
            if matches!(value, Gone) {
                index.remove(&Key(order[at].clone()));
            } else if matches!(self.values[at], Gone) {
                index.insert(Key(order[at].clone()), at);
            }
        }
        std::mem::replace(&mut self.values[at], value)
    }

    /// Gives the value that the change had stored.
    fn undo(&mut self, change: &Change) -> Value {
        match change {
            Change::Replaced(at, before) => self.replace(*at, before.clone()),
            Change::Popped(before) => {
                self.values.push(before.clone());
                Unit
            }
            Change::Appended => {
                let last = self.replace(self.values.len() - 1, Gone);
                self.values.pop();
                self.keys.as_mut().and_then(|keys| keys.order.pop());
                last
            }
        }
    }
}
