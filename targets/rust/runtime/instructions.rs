// The instructions that are not operations, and what generated code keeps for the length of a run.
pub enum Literal {
    Unit,
    Int(i64),
    Float(f64),
    Bool(bool),
    Text(&'static str),
}

pub struct Context {
    literals: Vec<OnceCell<Value>>,
    constants: RefCell<BTreeMap<usize, Value>>,
    /// Where the circuit gave its value, if it did so in its own body.
    pub output_line: Cell<Option<u32>>,
}

impl Context {
    fn new() -> Context {
        let literals = vec![OnceCell::new(); program().literals.len()];
        Context { literals, constants: RefCell::default(), output_line: Cell::new(None) }
    }

    #[inline(never)]
    pub fn literal(&self, number: usize) -> &Value {
        self.literals[number].get_or_init(|| match program().literals[number] {
            Literal::Unit => Unit,
            Literal::Int(n) => Int(n),
            Literal::Float(x) => Float(x),
            Literal::Bool(truth) => Bool(truth),
            Literal::Text(string) => text(string),
        })
    }

    pub fn literals(&self, numbers: &[usize]) -> Vec<Value> {
        numbers.iter().map(|number| self.literal(*number).clone()).collect()
    }

    #[inline(never)]
    pub fn once(&self, depth: u32, number: usize, entry: Entry) -> Outcome {
        if let Some(known) = self.constants.borrow().get(&number) {
            return Ok(known.clone());
        }
        let value = entry(self, depth, &[], &mut [])?;
        self.constants.borrow_mut().insert(number, value.clone());
        Ok(value)
    }

    #[inline(never)]
    pub fn apply(&self, depth: u32, callee: &Value, arguments: &mut [Value]) -> Outcome {
        let Shape { name, code, .. } = callee.shape();
        match (*code, arguments.len()) {
            (None, _) => Err(wrong_kind("a call needs a function", callee)),
            (Some((arity, entry)), count) if arity == count => entry(self, depth, callee.slots(), arguments),
            (Some((1, _)), count) => Err(fault!(F_TYPE, "{name} takes 1 argument, got {count}")),
            (Some((arity, _)), count) => Err(fault!(F_TYPE, "{name} takes {arity} arguments, got {count}")),
        }
    }
}

/// A field's name, and its place in each struct that has it.
pub struct Field(pub &'static str, pub &'static [(&'static Shape, usize)]);

#[inline(never)]
pub fn field(value: &Value, Field(name, places): &Field) -> Outcome {
    match places.iter().find(|(shape, _)| std::ptr::eq(*shape, value.shape())) {
        Some((_, at)) => Ok(value.slots()[*at].clone()),
        None if value.kind() == MAP => op_index(value, &text(name)),
        None => Err(wrong_kind(&format!(".{name} needs a map, or a struct with that field"), value)),
    }
}

#[inline(never)]
pub fn part(value: &Value, index: usize) -> Outcome {
    match value.slots().get(index) {
        Some(slot) if value.kind() != FUNCTION => Ok(slot.clone()),
        _ => Err(wrong_kind(&format!("a value with at least {} parts is needed", index + 1), value)),
    }
}

#[inline(never)]
pub fn has_shape(value: &Value, shape: &Shape, size: usize) -> bool {
    value.kind() == shape.kind && std::ptr::eq(value.shape(), shape) && value.size() == size
}

pub fn loop_count(value: &Value) -> Outcome<i64> {
    if let Int(count) = value { Ok(*count) } else { Err(wrong_kind("loop needs an i64", value)) }
}

pub fn sequence_of(value: &Value) -> Outcome {
    match value {
        Array(_) | Text(..) => Ok(value.clone()),
        Map(_) => op_keys(value),
        _ => Err(wrong_kind("for needs an array, a string or a map", value)),
    }
}

/// Where a function that is cut into pieces goes on.
pub enum Flow {
    Segment(usize),
    Return(Value),
    /// A stop, and the segment that may catch it.
    Stopped(Failure, Option<usize>),
}

/// Runs some segments, with the call depth, the first segment, the variables and the message of the last fault.
pub type Piece = fn(&Context, u32, usize, &mut [Value], &mut Value) -> Flow;

/// Each piece comes with the number of its first segment.
pub fn run_pieces(context: &Context, depth: u32, variables: &mut [Value], pieces: &[(usize, Piece)]) -> Result<Value, Failure> {
    let (mut next, mut message) = (0, Unit);
    loop {
        let (_, piece) = pieces[pieces.partition_point(|(first, _)| *first <= next) - 1];
        next = match piece(context, depth, next, variables, &mut message) {
            Flow::Segment(number) => number,
            Flow::Return(value) => return Ok(value),
            Flow::Stopped(failure, None) => return Err(failure),
            Flow::Stopped((stop, line), Some(handler)) => {
                message = caught(stop).map_err(|stop| (stop, line))?;
                handler
            }
        };
    }
}
