// Values and faults as the Rust code around a program sees them.
/// A PCD value.
#[derive(Clone, Debug, PartialEq)]
pub enum Data {
    Int(i64),
    Float(f64),
    Bool(bool),
    Text(String),
    Array(Vec<Data>),
    Map(Vec<(Data, Data)>),
    Tuple(Vec<Data>),
    /// Its name, as in `Point`, and its fields.
    Struct(String, Vec<(String, Data)>),
    /// Its name, as in `Shape::Box`, and its parts.
    Variant(String, Vec<Data>),
}

macro_rules! data_from {
    ($($source:ty => $case:ident),*) => {
        $(impl From<$source> for Data {
            fn from(value: $source) -> Data {
                Data::$case(value.into())
            }
        })*
    };
}

data_from!(i64 => Int, i32 => Int, f64 => Float, bool => Bool, &str => Text, String => Text);

impl<T: Into<Data>> From<Vec<T>> for Data {
    fn from(items: Vec<T>) -> Data {
        Data::Array(items.into_iter().map(T::into).collect())
    }
}

/// A PCD fault.
#[derive(Clone, Debug, PartialEq)]
pub struct Fault {
    /// Such as `F_INDEX`.
    pub code: &'static str,
    pub message: String,
    /// The innermost place outside the standard library.
    pub file: &'static str,
    pub line: u32,
    /// Innermost first.
    pub calls: Vec<Call>,
}

impl std::fmt::Display for Fault {
    fn fmt(&self, out: &mut std::fmt::Formatter) -> std::fmt::Result {
        write!(out, "{}:{}: fault {}: {}", self.file, self.line, self.code, self.message)
    }
}

impl std::error::Error for Fault {}

/// A struct or variant that a caller may pass.
pub struct Declared {
    pub symbol: &'static str,
    pub shape: &'static Shape,
    /// Each slot's type, and what a fault calls it.
    pub slots: &'static [(&'static Type, &'static str)],
    /// For each field of a struct, what gives its value if it is left out.
    pub defaults: &'static [Option<Entry>],
    pub is_open: bool,
    pub validator: Option<Entry>,
}

fn deeper(depth: usize, code: &'static str, what: &str) -> Outcome<usize> {
    if depth > MAX_CROSSING_DEPTH {
        return Err(stop(Reason::Fault(code, format!("{what} nests more than {MAX_CROSSING_DEPTH} levels deep"))));
    }
    Ok(depth + 1)
}

fn conform(value: Value, wanted: &'static Type, what: &str) -> Outcome {
    check(&value, wanted, what)?;
    Ok(if wanted.kind == F64 { Float(value.float()) } else { value })
}

/// Without a `size`, any will do.
fn declared(kind: u32, symbol: &str, size: Option<usize>, what: &str) -> Outcome<&'static Declared> {
    match program().shapes.iter().find(|each| each.symbol == symbol && each.shape.kind == kind) {
        Some(found) => match size.filter(|size| *size != found.slots.len()) {
            Some(size) => Err(fault!(F_TYPE, "{what} holds a {symbol} of {size} parts instead of {}", found.slots.len())),
            None => Ok(found),
        },
        None => Err(fault!(F_TYPE, "{what} holds a {symbol}, which the program does not have")),
    }
}

fn construct(context: &Context, declared: &Declared, values: Vec<Value>) -> Outcome {
    let slots = values.into_iter().zip(declared.slots).map(|(value, (wanted, what))| conform(value, wanted, what));
    let made = record(declared.shape, slots.collect::<Outcome<_>>()?);
    if let Some(validator) = declared.validator {
        validator(context, 0, &[], &mut [made.clone()])?;
    }
    Ok(made)
}

fn from_data(context: &Context, data: &Data, what: &str, depth: usize) -> Outcome {
    let depth = deeper(depth, "F_TYPE", what)?;
    let inner = |item: &Data| from_data(context, item, what, depth);
    let all = |items: &[Data]| items.iter().map(inner).collect::<Outcome<Vec<Value>>>();
    match data {
        Data::Int(n) => Ok(Int(*n)),
        Data::Float(x) => Ok(Float(*x)),
        Data::Bool(truth) => Ok(Bool(*truth)),
        Data::Text(string) => checked_text(string),
        Data::Array(items) => check_array(items.len()).and(all(items)).map(array),
        Data::Tuple(items) => all(items).map(tuple),
        Data::Map(entries) => map(entries.iter().flat_map(|(key, value)| [key, value]).map(inner).collect::<Outcome<_>>()?),
        Data::Variant(name, parts) => construct(context, declared(ENUM, name, Some(parts.len()), what)?, all(parts)?),
        Data::Struct(name, fields) => {
            let found = declared(STRUCT, name, None, what)?;
            for (at, (key, _)) in fields.iter().enumerate() {
                if !found.is_open && !found.shape.fields.iter().any(|field| field == key) {
                    return Err(fault!(F_TYPE, "{what} has {key:?}, which is no field of {name}"));
                }
                if fields[..at].iter().any(|(earlier, _)| earlier == key) {
                    return Err(fault!(F_TYPE, "{what} has {key:?} twice"));
                }
            }
            let slots = found.shape.fields.iter().zip(found.defaults).map(|(field, default)| {
                let given = fields.iter().find(|(key, _)| key == field).map(|(_, value)| value);
                match (given, default) {
                    (None, Some(default)) => default(context, 0, &[], &mut []),
                    (Some(Data::Tuple(parts)), Some(default)) if parts.is_empty() => default(context, 0, &[], &mut []),
                    (Some(value), _) => inner(value),
                    (None, None) => Err(fault!(F_TYPE, "{what} lacks the field {field} of {name}")),
                }
            });
            construct(context, found, slots.collect::<Outcome<_>>()?)
        }
    }
}

fn to_data(value: &Value, depth: usize) -> Outcome<Data> {
    let depth = deeper(depth, "F_LIMIT", "the result")?;
    let all = |items: &[Value]| items.iter().map(|item| to_data(item, depth)).collect::<Outcome<Vec<Data>>>();
    let Shape { name, symbol, fields, .. } = value.shape();
    Ok(match value.kind() {
        I64 => Data::Int(value.int()),
        F64 => Data::Float(value.float()),
        BOOL => Data::Bool(value.bool()),
        STRING => Data::Text(value.string()),
        ARRAY => Data::Array(all(&value.items().values)?),
        MAP => Data::Map(all(&op_keys(value)?.items().values)?.into_iter().zip(all(&op_values(value)?.items().values)?).collect()),
        TUPLE => Data::Tuple(all(value.slots())?),
        STRUCT => Data::Struct(symbol.to_string(), fields.iter().map(|field| field.to_string()).zip(all(value.slots())?).collect()),
        ENUM => Data::Variant(format!("{symbol}{}", &name[name.find(':').unwrap_or(0)..]), all(value.slots())?),
        _ => return Err(fault!(F_TYPE, "the result holds the function {name}, which cannot leave the program")),
    })
}
