// Starts a run, whether for `main`, for Rust code that calls the program, or for a generated test. Each run gets a
// thread of its own, and with it its own stack and thread-local state.
const EXIT_USAGE: u8 = 2;
const EXIT_FAULT: u8 = 3;
const FRAMES_AT_EACH_END: usize = 10;

/// The circuit, or a function that callers are offered.
pub struct Offer {
    /// None for the circuit.
    pub key: Option<&'static str>,
    pub entry: Entry,
    pub place: Call,
    /// What a fault calls each parameter, and its type.
    pub parameters: &'static [(&'static str, Option<&'static Type>)],
}

pub struct Program {
    pub offers: &'static [Offer],
    /// Gives the program's own arguments, then the circuit's inputs.
    pub input_reader: Option<Entry>,
    pub literals: &'static [Literal],
    pub shapes: &'static [Declared],
    pub cases: Cases,
    pub allow_process: bool,
    pub library_folder: &'static str,
    /// What the deepest calls can need. Only what is used gets memory.
    pub stack_bytes: u64,
}

thread_local! {
    static CURRENT: Cell<Option<&'static Program>> = const { Cell::new(None) };
}

fn program() -> &'static Program {
    CURRENT.get().expect("only a run has a program")
}

enum Ending<T> {
    Value(T),
    Status(u8),
    Fault(Fault),
}

fn fault_at(code: &'static str, message: String, calls: Vec<Call>, place: Call) -> Fault {
    let calls = if calls.is_empty() { vec![place] } else { calls };
    let Call { file, line, .. } = *calls.iter().find(|call| !call.file.starts_with("stdlib/")).unwrap_or(&calls[0]);
    Fault { code, message, file, line, calls }
}

impl Offer {
    fn run<T>(&self, given: impl FnOnce(&Context) -> Outcome<Vec<Value>>, finish: fn(&Value) -> Outcome<T>) -> Ending<T> {
        let context = Context::new();
        let result = given(&context).and_then(|mut values| (self.entry)(&context, 0, &[], &mut values));
        let mut place = Call { line: context.output_line.get().unwrap_or(self.place.line), ..self.place };
        let finished = result.and_then(|value| finish(&value)).or_else(|stop| match &stop.reason {
            Reason::Output(value) => {
                place = stop.calls[0];
                finish(value)
            }
            _ => Err(stop),
        });
        match flush_output().and(finished).map_err(|stop| *stop) {
            Ok(value) => Ending::Value(value),
            Err(Stop { reason: Reason::Fault(code, message), calls }) => Ending::Fault(fault_at(code, message, calls, place)),
            Err(Stop { reason: Reason::Exit(status), .. }) => Ending::Status(status),
            Err(_) => unreachable!("an output has been finished"),
        }
    }

    fn enter(&self, context: &Context, values: &[Data]) -> Outcome<Vec<Value>> {
        let enter = |(data, (what, wanted)): (&Data, &(&str, Option<&'static Type>))| {
            let value = from_data(context, data, what, 0)?;
            wanted.map_or(Ok(value.clone()), |wanted| conform(value, wanted, what))
        };
        values.iter().zip(self.parameters).map(enter).collect()
    }
}

fn print_output(value: &Value) -> Outcome<()> {
    let shown = if let Unit = value { String::new() } else { show(value)? };
    let end = if shown.is_empty() || shown.ends_with('\n') { "" } else { "\n" };
    write_output((shown + end).as_bytes()).map(drop)
}

fn report(fault: &Fault) -> String {
    let describe = |Call { name, file, line }: &Call| format!("  in {name} at {file}:{line}\n");
    let mut calls: Vec<String> = fault.calls.iter().map(describe).collect();
    let hidden = calls.len().saturating_sub(2 * FRAMES_AT_EACH_END);
    if hidden > 1 {
        calls.splice(FRAMES_AT_EACH_END..FRAMES_AT_EACH_END + hidden, [format!("  ... {hidden} more calls\n")]);
    }
    format!("{fault}\n{}", calls.concat())
}

fn complain(status: u8, message: &str) -> u8 {
    let _ = write_stream(&mut io::stderr(), "error", message.as_bytes());
    status
}

impl Program {
    fn offer(&self, key: Option<&str>) -> Option<&'static Offer> {
        self.offers.iter().find(|offer| offer.key == key)
    }

    /// Takes a smaller stack if the system refuses the whole.
    fn on_own_stack<T: Send>(&'static self, args: &[&str], stdin: Option<&str>, work: &(dyn Fn() -> T + Sync)) -> T {
        let start = || {
            CURRENT.set(Some(self));
            ARGUMENTS.set(args.iter().map(|each| each.to_string()).collect());
            GIVEN_INPUT.set(stdin.map(|given| Input { buffer: given.bytes().collect(), ended: true, untouched: true }));
            work()
        };
        let mut bytes = self.stack_bytes.min(usize::MAX as u64 / 4) as usize;
        std::thread::scope(|scope| loop {
            match std::thread::Builder::new().stack_size(bytes).spawn_scoped(scope, start) {
                Ok(thread) => return thread.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)),
                Err(error) if bytes < 1 << 20 => panic!("cannot start a thread for the PCD program: {error}"),
                Err(_) => bytes /= 2,
            }
        })
    }

    /// An exit status is the result, since a module must not end the process that uses it.
    pub fn call(&'static self, key: Option<&str>, values: &[Data], args: &[&str], stdin: Option<&str>) -> Result<Data, Fault> {
        let offer = self.offer(key).expect("the key is that of an offer");
        let run = || offer.run(|context| offer.enter(context, values), |value| to_data(value, 0));
        match self.on_own_stack(args, stdin, &run) {
            Ending::Value(data) => Ok(data),
            Ending::Status(status) => Ok(Data::Int(status.into())),
            Ending::Fault(fault) => Err(fault),
        }
    }

    /// How a run ends, and what it writes.
    pub fn observe(&'static self, key: Option<&str>, values: &[Data], args: &[&str], stdin: &str, env: &[(&str, &str)]) -> [String; 2] {
        let offer = self.offer(key).expect("the key is that of an offer");
        self.on_own_stack(args, Some(stdin), &|| {
            IS_OBSERVED.set(true);
            VARIABLES.set(Some(env.iter().map(|(name, value)| (name.to_string(), value.to_string())).collect()));
            let ending = match offer.run(|context| offer.enter(context, values), quoted) {
                Ending::Value(shown) => format!("value {shown}"),
                Ending::Status(status) => format!("status {status}"),
                Ending::Fault(fault) => format!("fault {}", fault.code),
            };
            [ending, String::from_utf8_lossy(&PENDING.take()).into()]
        })
    }

    fn run_script(&self, circuit: &Offer) -> u8 {
        let mut is_reading = false;
        let read_inputs = |context: &Context| {
            let Some(reader) = self.input_reader else { return Ok(Vec::new()) };
            is_reading = true;
            let mut inputs = reader(context, 0, &[], &mut [])?.items().values.clone();
            ARGUMENTS.set(inputs.remove(0).items().values.iter().map(Value::string).collect());
            is_reading = false;
            Ok(inputs)
        };
        match circuit.run(read_inputs, print_output) {
            Ending::Value(()) => 0,
            Ending::Status(status) => status,
            Ending::Fault(fault) if is_reading && fault.code == "F_THROW" => {
                complain(EXIT_USAGE, &format!("error: {}\n", fault.message))
            }
            Ending::Fault(fault) => complain(EXIT_FAULT, &report(&fault)),
        }
    }

    pub fn main(&'static self) -> std::process::ExitCode {
        let given: Vec<String> = std::env::args_os().skip(1).map(|each| each.to_string_lossy().into()).collect();
        let args: Vec<&str> = given.iter().map(String::as_str).collect();
        std::process::ExitCode::from(match self.offer(None) {
            Some(circuit) => self.on_own_stack(&args, None, &|| self.run_script(circuit)),
            None => complain(EXIT_USAGE, "error: this module has no circuit to run: call its functions instead\n"),
        })
    }
}
