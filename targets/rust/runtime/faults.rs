// Faults, and the other early ends of a run. Each function returns one as its `Err`, until a caller has a `catch`.
pub type Outcome<T = Value> = Result<T, Box<Stop>>;

/// A stop and the source line that it came from.
pub type Failure = (Box<Stop>, u32);

/// A PCD call that was in progress.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Call {
    pub name: &'static str,
    pub file: &'static str,
    pub line: u32,
}

enum Reason {
    Fault(&'static str, String),
    Output(Value),
    Exit(u8),
}

pub struct Stop {
    reason: Reason,
    /// The calls that it has left, innermost first.
    calls: Vec<Call>,
}

/// The value of an outcome. A stop leaves the labelled block instead.
macro_rules! ok {
    ($outcome:expr, $handler:lifetime, $line:expr) => {
        match $outcome {
            Ok(value) => value,
            Err(stop) => break $handler (stop, $line),
        }
    };
}
pub(super) use ok;

#[cold]
fn stop(reason: Reason) -> Box<Stop> {
    Box::new(Stop { reason, calls: Vec::new() })
}

macro_rules! fault {
    ($code:ident, $($message:tt)*) => {
        stop(Reason::Fault(stringify!($code), format!($($message)*)))
    };
}

#[cold]
#[inline(never)]
pub fn leave((mut stop, line): Failure, name: &'static str, file: &'static str) -> Box<Stop> {
    stop.calls.push(Call { name, file, line });
    stop
}

pub fn caught(stop: Box<Stop>) -> Outcome {
    match &stop.reason {
        Reason::Fault(code, message) if !matches!(*code, "F_CONTRACT" | "F_DENIED" | "F_LIMIT") => Ok(text(message)),
        _ => Err(stop),
    }
}

#[cold]
fn wrong_kind(needs: &str, value: &Value) -> Box<Stop> {
    fault!(F_TYPE, "{needs}, got {}", value.describe())
}

/// Operands that fit no signature of their operation.
#[cold]
pub fn mistyped(opening: &str, operands: &[&Value]) -> Box<Stop> {
    let kinds: Vec<String> = operands.iter().map(|operand| operand.describe()).collect();
    fault!(F_TYPE, "{opening}{})", kinds.join(", "))
}

#[cold]
pub fn call_too_deep() -> Box<Stop> {
    fault!(F_LIMIT, "calls nest more than {MAX_CALL_DEPTH} deep")
}

fn non_negative(n: &Value, what: &str) -> Outcome<usize> {
    match n.int() {
        n if n < 0 => Err(fault!(F_INDEX, "the {what} {n} is negative")),
        n => Ok(usize::try_from(n).unwrap_or(usize::MAX)),
    }
}

fn fault_with(code: &'static str, value: &Value) -> Box<Stop> {
    show(value).map_or_else(|stop| stop, |message| stop(Reason::Fault(code, message)))
}

pub fn end_output(value: &Value) -> Box<Stop> {
    stop(Reason::Output(value.clone()))
}

pub fn end_status(value: &Value) -> Box<Stop> {
    stop(Reason::Exit(value.int() as u8))
}

pub fn end_halt(value: &Value) -> Box<Stop> {
    if value.kind() & (I64 | BOOL) != 0 { end_status(value) } else { wrong_kind("MC_29.HALT needs an i64", value) }
}

pub fn end_throw(value: &Value) -> Box<Stop> {
    fault_with("F_THROW", value)
}

pub fn end_fail(value: &Value) -> Box<Stop> {
    fault_with("F_CONTRACT", value)
}

pub fn end_unmatched(value: &Value) -> Box<Stop> {
    wrong_kind("no arm of the match fits", value)
}

/// Defines functions of the operation table, whose operands are borrowed and fit one of their signatures.
macro_rules! operations {
    ($($name:ident($($operand:ident),*) => $result:expr;)*) => {
        $(pub fn $name($($operand: &Value),*) -> Outcome { Ok($result) })*
    };
}
