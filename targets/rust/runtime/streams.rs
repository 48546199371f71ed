// The standard streams.
const PIECE_BYTES: usize = 1 << 16;
const INPUT_NAME: &str = "standard input";

fn cannot(action: &str, error: io::Error) -> Box<Stop> {
    let reason = match (error.kind(), error.raw_os_error().filter(|_| cfg!(unix))) {
        (ErrorKind::NotFound, _) => "no such file or folder",
        (ErrorKind::PermissionDenied, _) => "permission denied",
        (ErrorKind::InvalidInput, None) => "it holds a NUL character",
        (_, Some(9)) => "it is not open for that",
        (_, Some(20)) => "a part of the path is not a folder",
        (_, Some(21)) => "it is a folder",
        (_, Some(28)) => "the disk is full",
        (_, Some(29)) => "it has no position",
        (_, Some(30)) => "the file system is read-only",
        (_, Some(code)) if code == if cfg!(target_os = "linux") { 36 } else { 63 } => "the name is too long",
        (_, Some(code)) if code == if cfg!(target_os = "linux") { 40 } else { 62 } => "too many symbolic links",
        _ => return fault!(F_IO, "cannot {action}: {error}"),
    };
    fault!(F_IO, "cannot {action}: {reason}")
}

/// A stream may be in non-blocking mode.
fn patiently<T>(mut call: impl FnMut() -> io::Result<T>) -> io::Result<T> {
    loop {
        match call() {
            Err(error) if matches!(error.kind(), ErrorKind::WouldBlock | ErrorKind::Interrupted) => {
                std::thread::sleep(std::time::Duration::from_millis(1))
            }
            result => return result,
        }
    }
}

fn write_stream(stream: &mut dyn Write, name: &str, mut bytes: &[u8]) -> Outcome<()> {
    let mut write = || {
        while !bytes.is_empty() {
            bytes = &bytes[patiently(|| stream.write(bytes))?..];
        }
        patiently(|| stream.flush())
    };
    write().map_err(|error| match error.kind() {
        ErrorKind::BrokenPipe | ErrorKind::ConnectionReset => stop(Reason::Exit(0)),
        _ => cannot(&format!("write to standard {name}"), error),
    })
}

thread_local! {
    static PENDING: RefCell<Vec<u8>> = const { RefCell::new(Vec::new()) };
    static IS_INTERACTIVE: bool = io::IsTerminal::is_terminal(&io::stdout());
    /// For a test, which keeps all output pending.
    static IS_OBSERVED: Cell<bool> = const { Cell::new(false) };
    static GIVEN_INPUT: RefCell<Option<Input>> = const { RefCell::new(None) };
}

fn flush_output() -> Outcome {
    if !IS_OBSERVED.get() && PENDING.with_borrow(|pending| !pending.is_empty()) {
        write_stream(&mut io::stdout().lock(), "output", &PENDING.take())?;
    }
    Ok(Int(0))
}

fn write_output(bytes: &[u8]) -> Outcome {
    PENDING.with_borrow_mut(|pending| pending.extend_from_slice(bytes));
    if PENDING.with_borrow(Vec::len) >= PIECE_BYTES || IS_INTERACTIVE.with(|is| *is) {
        flush_output()?;
    }
    Ok(Int(bytes.len() as i64))
}

fn check_text_bytes(count: usize, source: &str) -> Outcome<()> {
    if count > MAX_STRING_LENGTH {
        return Err(fault!(F_LIMIT, "{source} is longer than {MAX_STRING_LENGTH} bytes"));
    }
    Ok(())
}

fn not_text(source: &str) -> Box<Stop> {
    fault!(F_IO, "{source} is not UTF-8 text, nor UTF-16 with a BOM")
}

/// UTF-8, or UTF-16 with a BOM, without the BOM.
fn decode(bytes: &[u8], source: &str) -> Outcome<String> {
    check_text_bytes(bytes.len(), source)?;
    let utf16 = |rest: &[u8], unit: fn([u8; 2]) -> u16| {
        let units: Option<Vec<u16>> = rest.chunks(2).map(|pair| pair.try_into().ok().map(unit)).collect();
        String::from_utf16(&units?).ok()
    };
    let decoded = match bytes {
        [0xff, 0xfe, rest @ ..] => utf16(rest, u16::from_le_bytes),
        [0xfe, 0xff, rest @ ..] => utf16(rest, u16::from_be_bytes),
        [0xef, 0xbb, 0xbf, rest @ ..] | rest => std::str::from_utf8(rest).ok().map(String::from),
    };
    decoded.ok_or_else(|| not_text(source))
}

/// Bytes, lines and the rest all come from one buffer, so they can be mixed.
struct Input {
    buffer: VecDeque<u8>,
    ended: bool,
    /// Until something is taken, a byte-order mark can still tell the encoding.
    untouched: bool,
}

/// It outlasts a run, so that what one has read ahead is there for the next.
static OWN_INPUT: std::sync::Mutex<Input> =
    std::sync::Mutex::new(Input { buffer: VecDeque::new(), ended: false, untouched: true });

fn with_input<T>(work: impl FnOnce(&mut Input) -> T) -> T {
    GIVEN_INPUT.with_borrow_mut(|given| match given {
        Some(input) => work(input),
        None => work(&mut OWN_INPUT.lock().unwrap_or_else(|poisoned| poisoned.into_inner())),
    })
}

impl Input {
    /// False at the end.
    fn fill(&mut self) -> Outcome<bool> {
        if !self.ended {
            flush_output()?;
            let mut piece = vec![0; PIECE_BYTES];
            let count = patiently(|| io::stdin().read(&mut piece)).map_err(|error| cannot("read standard input", error))?;
            self.ended = count == 0;
            self.buffer.extend(&piece[..count]);
            check_text_bytes(self.buffer.len(), INPUT_NAME)?;
        }
        Ok(!self.ended)
    }

    fn at_end(&mut self) -> Outcome<bool> {
        Ok(self.buffer.is_empty() && !self.fill()?)
    }

    fn read(&mut self, count: usize) -> Outcome<Vec<u8>> {
        if count == 0 || self.at_end()? {
            return Ok(Vec::new());
        }
        self.untouched = false;
        Ok(self.buffer.drain(..count.min(self.buffer.len())).collect())
    }

    fn read_text(&mut self) -> Outcome<String> {
        while self.fill()? {}
        decode(&self.read(usize::MAX)?, INPUT_NAME)
    }

    fn drop_mark(&mut self) -> Outcome<()> {
        while self.buffer.len() < 3 && self.buffer[0] >= 0xef && self.fill()? {}
        match self.buffer.make_contiguous() {
            [0xff, 0xfe, ..] | [0xfe, 0xff, ..] => self.buffer = self.read_text()?.into_bytes().into(),
            [0xef, 0xbb, 0xbf, ..] => drop(self.read(3)?),
            _ => {}
        }
        Ok(())
    }

    fn read_line(&mut self) -> Outcome {
        if self.untouched && !self.at_end()? {
            self.drop_mark()?;
        }
        let mut length = 0;
        while length < self.buffer.len() || self.fill()? {
            length += 1;
            if self.buffer[length - 1] == b'\n' {
                break;
            }
        }
        let line = self.read(length)?;
        let ([bytes @ .., b'\r', b'\n'] | [bytes @ .., b'\n'] | bytes) = &line[..];
        std::str::from_utf8(bytes).map(text).map_err(|_| not_text(INPUT_NAME))
    }
}

operations! {
    mc23_fence() => flush_output()?;
    mc31_yield(value) => write_output((show(value)? + "\n").as_bytes()).map(|_| value.clone())?;
    mc58_write(value) => write_output(show(value)?.as_bytes())?;
    mc59_read_line() => with_input(Input::read_line)?;
    op__at_eof() => Bool(with_input(Input::at_end)?);
}
