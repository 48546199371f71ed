// Reading and updating collections. An update takes ownership of its collection and of the value that it stores.
fn check_array(size: usize) -> Outcome<()> {
    if size > MAX_ARRAY_LENGTH {
        return Err(fault!(F_LIMIT, "an array would be longer than {MAX_ARRAY_LENGTH} elements"));
    }
    Ok(())
}

#[inline(never)]
pub fn array(values: Vec<Value>) -> Value {
    Array(Collection::new(values.len(), Items { values, keys: None }, None))
}

pub fn map(keys_and_values: Vec<Value>) -> Outcome {
    let mut made = Map(Collection::new(0, Items::default(), None));
    for entry in keys_and_values.chunks(2) {
        if entry[0].kind() & (STRING | I64) == 0 {
            return Err(wrong_kind("a map key must be string or i64", &entry[0]));
        }
        made = op_set(made, &entry[0], entry[1].clone())?;
    }
    Ok(made)
}

#[inline]
fn place_in(x: &Value, key: &Value) -> Option<usize> {
    match x {
        Map(_) => x.items().place_of(key),
        _ => usize::try_from(key.int()).ok().filter(|at| *at < x.size()),
    }
}

#[cold]
fn missing(x: &Value, key: &Value) -> Box<Stop> {
    match x {
        Map(_) => quoted(key).map_or_else(|stop| stop, |key| fault!(F_INDEX, "the map has no key {key}")),
        _ => fault!(F_INDEX, "index {} is outside the {} of length {}", key.int(), x.kind_name(), x.size()),
    }
}

pub fn element(x: &Value, at: usize) -> Value {
    match x {
        Array(_) | Map(_) => x.items().values[at].clone(),
        Text(..) => character(x.viewed(|view| view.at(at))),
        _ => x.slots()[at].clone(),
    }
}

#[inline]
fn look_up(x: &Value, key: &Value) -> Option<Value> {
    let earlier = match x {
        Array(collection) | Map(collection) if collection.handed_on.get() => collection.earlier(key),
        _ => None,
    };
    earlier.or_else(|| place_in(x, key).map(|at| element(x, at)))
}

fn into_collection(x: Value) -> Rc<Collection> {
    match x {
        Array(collection) | Map(collection) => collection,
        _ => unreachable!("not a collection"),
    }
}

fn replace_item(collection: &Collection, at: usize, value: Value) {
    let before = collection.items.borrow_mut().replace(at, value);
    collection.remember(Change::Replaced(at, before));
}

pub fn op_push(x: Value, value: Value) -> Outcome {
    let size = x.size() + 1;
    check_array(size)?;
    let collection = writable_for(into_collection(x), &Gone, &value);
    collection.items.borrow_mut().values.push(value);
    collection.size.set(size);
    collection.remember(Change::Appended);
    Ok(Array(collection))
}

pub fn op_pop(x: Value) -> Outcome {
    let size = x.size().checked_sub(1).ok_or_else(|| fault!(F_INDEX, "pop of an empty array"))?;
    let collection = into_collection(x).writable();
    let last = collection.items.borrow_mut().values.remove(size);
    collection.size.set(size);
    collection.remember(Change::Popped(last.clone()));
    Ok(tuple(vec![Array(collection), last]))
}

pub fn op_set(x: Value, key: &Value, value: Value) -> Outcome {
    let (place, size, is_array) = (place_in(&x, key), x.size(), x.kind() == ARRAY);
    if place.is_none() && is_array {
        return Err(missing(&x, key));
    }
    if place.is_none() && size == MAX_MAP_SIZE {
        return Err(fault!(F_LIMIT, "a map would have more than {MAX_MAP_SIZE} entries"));
    }
    let collection = writable_for(into_collection(x), key, &value);
    if let Some(at) = place {
        replace_item(&collection, at, value);
    } else {
        collection.items.borrow_mut().add_entry(key, value);
        collection.size.set(size + 1);
        collection.remember(Change::Appended);
    }
    Ok(if is_array { Array(collection) } else { Map(collection) })
}

pub fn op_remove(x: Value, key: &Value) -> Outcome {
    if x.kind() == ARRAY {
        let at = place_in(&x, key).ok_or_else(|| missing(&x, key))?;
        let mut values = x.items().values.clone();
        values.remove(at);
        return Ok(array(values));
    }
    let Some(at) = place_in(&x, key) else { return Ok(x) };
    let size = x.size() - 1;
    let collection = into_collection(x).writable();
    collection.size.set(size);
    replace_item(&collection, at, Gone);
    if collection.read().values.len() <= size * 2 + FEW {
        return Ok(Map(collection));
    }
    let mut packed = Items::default();
    collection.read().entries().for_each(|(key, value)| packed.add_entry(key, value.clone()));
    Ok(Map(Collection::new(size, packed, collection.known.get())))
}

pub fn mc21_swap(x: Value, i: &Value, j: &Value) -> Outcome {
    let (first, second) = (op_index(&x, i)?, op_index(&x, j)?);
    op_set(op_set(x, i, second)?, j, first)
}

/// Clamps both ends.
fn slice(x: &Value, from: usize, to: usize) -> Value {
    let from = from.min(x.size());
    let to = to.clamp(from, x.size());
    match x {
        Array(_) => array(x.items().values[from..to].to_vec()),
        _ => x.viewed(|view| view.part(from, to).to_text()),
    }
}

fn find(x: &Value, wanted: &Value) -> Outcome<Option<usize>> {
    match x {
        Text(..) => return Ok(find_text(x, wanted)),
        Map(_) => return Ok(place_in(x, wanted)),
        _ => {}
    }
    for (at, item) in x.items().values.iter().enumerate() {
        if equal(item, wanted)? {
            return Ok(Some(at));
        }
    }
    Ok(None)
}

fn zeros(size: usize) -> Outcome {
    check_array(size)?;
    Ok(array(vec![Int(0); size]))
}

operations! {
    op_len(x) => Int(x.size() as i64);
    op_index(x, key) => look_up(x, key).ok_or_else(|| missing(x, key))?;
    op_get(x, key, fallback) => match (look_up(x, key), x, fallback) {
        (Some(found), ..) => found,
        (_, Map(_), Gone) => text(""),
        (_, _, Gone) => return Err(missing(x, key)),
        _ => fallback.clone(),
    };
    op_has(x, key) => Bool(place_in(x, key).is_some());
    op_slice(x, from, to) => {
        let place = |n: &Value| usize::try_from(n.int().max(0)).unwrap_or(usize::MAX);
        slice(x, place(from), place(to))
    };
    op_find(x, wanted) => Int(find(x, wanted)?.map_or(-1, |at| at as i64));
    op_contains(x, wanted) => Bool(find(x, wanted)?.is_some());
    op_keys(x) => array(match x {
        Map(_) => x.items().entries().map(|(key, _)| key.clone()).collect(),
        _ => x.shape().fields.iter().map(|name| text(name)).collect(),
    });
    op_values(x) => array(match x {
        Map(_) => x.items().entries().map(|(_, value)| value.clone()).collect(),
        _ => x.slots().to_vec(),
    });
    mc16_alloc(size) => zeros(non_negative(size, "size")?)?;
    mc20_copy(x) => x.clone();
    mc22_zero(x) => zeros(x.size())?;
}
