// Environment variables, random numbers and running commands.
thread_local! {
    static ARGUMENTS: RefCell<Vec<String>> = const { RefCell::new(Vec::new()) };
    /// For a test, in place of the environment.
    static VARIABLES: RefCell<Option<HashMap<String, String>>> = const { RefCell::new(None) };
    static RANDOM_SOURCE: Option<File> = File::open("/dev/urandom").ok().filter(|_| cfg!(unix));
}

fn variable(name: &str) -> Option<String> {
    if name == "ARGC" {
        return Some(ARGUMENTS.with_borrow(Vec::len).to_string());
    }
    let digits = name.strip_prefix("ARGV_").unwrap_or("");
    if !digits.is_empty() && !digits.starts_with('0') && digits.bytes().all(|each| each.is_ascii_digit()) {
        let number: usize = digits.parse().ok()?;
        return ARGUMENTS.with_borrow(|arguments| arguments.get(number - 1).cloned());
    }
    if let Some(given) = VARIABLES.with_borrow(|variables| variables.as_ref().map(|all| all.get(name).cloned())) {
        return given;
    }
    let found = if name.contains(['=', '\0']) { None } else { std::env::var_os(name) };
    let fallback = || (name == "BRIKC_STDLIB").then(|| program().library_folder.into());
    found.map(|value| value.to_string_lossy().into()).or_else(fallback)
}

/// Where the system has no such device, this takes the hasher that Rust's `std` keys from the system's source.
fn random_word() -> u64 {
    let mut bytes = [0; 8];
    match RANDOM_SOURCE.with(|source| source.as_ref().map(|mut file| file.read_exact(&mut bytes))) {
        Some(Ok(())) => u64::from_le_bytes(bytes),
        _ => std::collections::hash_map::RandomState::new().build_hasher().finish(),
    }
}

/// Draws again from the uneven top of the range, so that every result is equally likely.
fn random_below(bound: u64) -> u64 {
    loop {
        let drawn = random_word();
        if drawn < u64::MAX - u64::MAX % bound {
            return drawn % bound;
        }
    }
}

fn run_command(command: &str) -> io::Result<(Vec<u8>, Option<i32>)> {
    use std::process::{Command, Stdio};
    let [shell, flag] = if cfg!(windows) { ["cmd", "/C"] } else { ["/bin/sh", "-c"] };
    let mut child = Command::new(shell).args([flag, command]).stdin(Stdio::null()).stdout(Stdio::piped()).spawn()?;
    let mut printed = Vec::new();
    if let Some(pipe) = child.stdout.take() {
        pipe.take(MAX_STRING_LENGTH as u64 + 1).read_to_end(&mut printed)?;
    }
    if printed.len() > MAX_STRING_LENGTH {
        child.kill()?;
    }
    Ok((printed, child.wait()?.code()))
}

fn exec(command: &str) -> Outcome {
    const SOURCE: &str = "the command's output";
    flush_output()?;
    if !program().allow_process {
        return Err(fault!(F_DENIED, "running a command needs --allow process"));
    }
    let (printed, status) = run_command(command).map_err(|error| cannot("run the command", error))?;
    check_text_bytes(printed.len(), SOURCE)?;
    match status {
        Some(0) => Ok(text(&decode(&printed, SOURCE)?)),
        Some(status) => Err(fault!(F_IO, "the command failed with status {status}")),
        None => Err(fault!(F_IO, "the command was ended by a signal")),
    }
}

operations! {
    op__args() => array(ARGUMENTS.with_borrow(|arguments| arguments.iter().map(|each| text(each)).collect()));
    op__ask_runner(_request) => Err(fault!(F_DENIED, "this works only in a test that `brikc test` runs"))?;
    mc53_rand(bound) => match bound.int() {
        bound @ 1.. => Int(random_below(bound as u64) as i64),
        bound => return Err(fault!(F_INDEX, "the bound {bound} is not positive")),
    };
    mc60_exec(command) => exec(&command.string())?;
    mc63_env(name) => text(&variable(&name.string()).unwrap_or_default());
}
