// Values are counted references, and are updated in place where nothing else holds them.
use std::cell::{Cell, OnceCell, Ref, RefCell};
use std::cmp::Ordering;
use std::collections::{BTreeMap, HashMap, VecDeque};
use std::fs::{self, File, OpenOptions};
use std::hash::{BuildHasher, Hash, Hasher};
use std::io::{self, ErrorKind, Read, Seek, SeekFrom, Write};
pub use std::mem::take;
use std::rc::{Rc, Weak};
pub use Value::{Array, Bool, Float, Gone, Int, Map, Parts, Text, Unit};

#[derive(Clone, Default)]
pub enum Value {
    #[default]
    Unit,
    /// A removed entry, or an operand that is not given.
    Gone,
    Int(i64),
    Float(f64),
    Bool(bool),
    /// That many characters of the buffer.
    Text(u32, Rc<RefCell<Units>>),
    Array(Rc<Collection>),
    Map(Rc<Collection>),
    Parts(Rc<Record>),
}

pub const UNIT: Value = Unit;

/// Calls a function with the call depth, its captures and its arguments.
pub type Entry = fn(&Context, u32, &[Value], &mut [Value]) -> Outcome;

pub struct Shape {
    pub kind: u32,
    pub name: &'static str,
    /// The BIR name of its struct or enum.
    pub symbol: &'static str,
    pub fields: &'static [&'static str],
    pub code: Option<(usize, Entry)>,
}

pub static TUPLE_SHAPE: Shape = Shape { kind: TUPLE, name: "", symbol: "", fields: &[], code: None };

/// A tuple, struct, variant or function.
pub struct Record {
    shape: &'static Shape,
    slots: Box<[Value]>,
}

impl Drop for Record {
    fn drop(&mut self) {
        release(take(&mut self.slots).into_vec());
    }
}

thread_local! {
    static RELEASE_DEPTH: Cell<u32> = const { Cell::new(0) };
    static RELEASE_LATER: RefCell<Vec<Vec<Value>>> = const { RefCell::new(Vec::new()) };
}

/// Drops values that may nest deeper than any stack: what lies too deep waits for the outermost call.
fn release(values: Vec<Value>) {
    let depth = RELEASE_DEPTH.get();
    if depth == 200 {
        return RELEASE_LATER.with_borrow_mut(|later| later.push(values));
    }
    RELEASE_DEPTH.set(depth + 1);
    drop(values);
    while let Some(rest) = (depth == 0).then(|| RELEASE_LATER.with_borrow_mut(Vec::pop)).flatten() {
        drop(rest);
    }
    RELEASE_DEPTH.set(depth);
}

/// The accessors are for values whose kind has been checked.
impl Value {
    #[inline]
    pub fn kind(&self) -> u32 {
        match self {
            Gone => 0,
            Unit => TUPLE,
            Int(_) => I64,
            Float(_) => F64,
            Bool(_) => BOOL,
            Text(..) => STRING,
            Array(_) => ARRAY,
            Map(_) => MAP,
            Parts(record) => record.shape.kind,
        }
    }

    #[inline]
    pub fn int(&self) -> i64 {
        match *self {
            Int(n) => n,
            Bool(truth) => truth as i64,
            _ => 0,
        }
    }

    #[inline]
    pub fn float(&self) -> f64 {
        match *self {
            Float(x) => x,
            _ => self.int() as f64,
        }
    }

    #[inline]
    pub fn bool(&self) -> bool {
        self.int() != 0
    }

    #[inline]
    pub fn size(&self) -> usize {
        match self {
            Text(length, _) => *length as usize,
            Array(collection) | Map(collection) => collection.size.get(),
            _ => self.slots().len(),
        }
    }

    #[inline]
    pub fn slots(&self) -> &[Value] {
        match self {
            Parts(record) => &record.slots,
            _ => &[],
        }
    }

    #[inline]
    fn shape(&self) -> &'static Shape {
        match self {
            Parts(record) => record.shape,
            _ => &TUPLE_SHAPE,
        }
    }

    #[inline]
    fn items(&self) -> Ref<'_, Items> {
        match self {
            Array(collection) | Map(collection) => collection.read(),
            _ => unreachable!("not a collection"),
        }
    }

    fn kind_name(&self) -> &'static str {
        KIND_NAMES[self.kind().trailing_zeros() as usize]
    }

    /// The kind for messages, with the name of a struct or enum and the size of a tuple.
    fn describe(&self) -> String {
        match self.kind() {
            STRUCT | ENUM => self.shape().name.into(),
            TUPLE if self.size() == 0 => "()".into(),
            TUPLE => format!("tuple of {}", self.size()),
            _ => self.kind_name().into(),
        }
    }
}

#[inline(never)]
pub fn record(shape: &'static Shape, slots: Vec<Value>) -> Value {
    Parts(Rc::new(Record { shape, slots: slots.into_boxed_slice() }))
}

pub fn tuple(slots: Vec<Value>) -> Value {
    if slots.is_empty() { Unit } else { record(&TUPLE_SHAPE, slots) }
}

// Generated code calls these instead of assigning and cloning, which would take long to compile at every place.
#[inline(never)]
pub fn put(place: &mut Value, value: Value) {
    *place = value;
}

#[inline(never)]
pub fn clear(place: &mut Value) {
    *place = Unit;
}

#[inline(never)]
pub fn share(value: &Value) -> Value {
    value.clone()
}
