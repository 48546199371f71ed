// Files and descriptors. A circuit can name only the standard streams and the files that it opened.
const STANDARD_INPUT: &str = "/dev/stdin";
const MAX_READ_BYTES: usize = 1 << 20;

thread_local! {
    static FILES: RefCell<BTreeMap<i64, (String, File)>> = const { RefCell::new(BTreeMap::new()) };
}

fn using<T>(fd: i64, verb: &str, call: impl FnOnce(&mut File) -> io::Result<T>) -> Outcome<T> {
    FILES.with_borrow_mut(|files| match files.get_mut(&fd) {
        Some((name, file)) => call(file).map_err(|error| cannot(&format!("{verb} \"{name}\""), error)),
        None => Err(fault!(F_IO, "the descriptor {fd} is not an open file")),
    })
}

fn read_bytes(fd: i64, count: usize) -> Outcome<Vec<u8>> {
    let count = count.min(MAX_READ_BYTES);
    if fd == 0 {
        return with_input(|input| input.read(count));
    }
    let mut bytes = vec![0; count];
    let got = using(fd, "read", |file| if count == 0 { Ok(0) } else { patiently(|| file.read(&mut bytes)) })?;
    bytes.truncate(got);
    Ok(bytes)
}

fn to_byte(item: &Value) -> Outcome<u8> {
    match item {
        Int(_) | Bool(_) => Ok(byte(item)),
        _ => Err(fault!(F_IO, "only integers can be written as bytes, got {}", item.describe())),
    }
}

fn write_bytes(fd: i64, data: &Value) -> Outcome {
    let bytes: Vec<u8> = match data {
        Array(_) => data.items().values.iter().map(to_byte).collect::<Outcome<_>>()?,
        _ => data.string().into(),
    };
    match fd {
        1 => return write_output(&bytes),
        2 => flush_output().and_then(|_| write_stream(&mut io::stderr(), "error", &bytes))?,
        _ => using(fd, "write", |file| file.write_all(&bytes))?,
    }
    Ok(Int(bytes.len() as i64))
}

fn open(path: String, mode: i64) -> Option<i64> {
    if path == STANDARD_INPUT && mode == 0 {
        return Some(0);
    }
    let fd = FILES.with_borrow(|files| (3..3 + MAX_OPEN_FILES as i64).find(|fd| !files.contains_key(fd)))?;
    let mut options = OpenOptions::new();
    options.read(mode % 2 == 0).write(mode > 0).create(mode > 0).truncate(mode == 1).append(mode == 3);
    let mut file = options.open(&path).ok()?;
    let details = file.metadata().ok().filter(|details| !details.is_dir())?;
    if mode == 3 && details.is_file() {
        file.seek(SeekFrom::End(0)).ok()?;
    }
    FILES.with_borrow_mut(|files| files.insert(fd, (path, file)));
    Some(fd)
}

fn seek(fd: i64, offset: i64, whence: i64) -> Outcome {
    if !(0..=2).contains(&whence) {
        return Err(fault!(F_IO, "the origin {whence} is not 0, 1 or 2"));
    }
    let position = using(fd, "seek in", |file| {
        let details = file.metadata()?;
        let origins = if details.is_file() { Some([0, file.stream_position()?, details.len()]) } else { None };
        match origins.and_then(|origins| origins[whence as usize].checked_add_signed(offset)) {
            Some(position) if position < 1 << 53 => file.seek(SeekFrom::Start(position)),
            _ => Err(io::Error::other("there is no such position")),
        }
    })?;
    Ok(Int(position as i64))
}

fn read_text(path: &str) -> Outcome<String> {
    if path == STANDARD_INPUT {
        return with_input(Input::read_text);
    }
    let mut bytes = Vec::new();
    // A device or pipe may never end.
    let read = File::open(path).and_then(|file| file.take(MAX_STRING_LENGTH as u64 + 1).read_to_end(&mut bytes));
    read.map_err(|error| cannot(&format!("read \"{path}\""), error))?;
    decode(&bytes, &format!("\"{path}\""))
}

/// Replaces a regular file whole or not at all, keeping its mode and any link to it. A device or pipe is written to.
fn write_atomically(path: &str, bytes: &[u8]) -> io::Result<()> {
    let existing = match fs::metadata(path) {
        Err(error) if error.kind() == ErrorKind::NotFound && !path.ends_with('/') => None,
        found => Some(found?),
    };
    if let Some(details) = &existing {
        let mut file = OpenOptions::new().append(true).open(path)?;
        if !details.is_file() || path.starts_with("/dev/std") || path.starts_with("/dev/fd/") {
            return file.write_all(bytes);
        }
    }
    let mut target = std::path::PathBuf::from(path);
    while let Ok(link) = fs::read_link(&target) {
        target.pop();
        target.push(link);
    }
    let temporary = target.with_file_name(format!(".pcd.{:x}", random_word()));
    let mut file = OpenOptions::new().write(true).create_new(true).open(&temporary)?;
    let kept = existing.map_or(Ok(()), |details| file.set_permissions(details.permissions()));
    let written = kept.and_then(|_| file.write_all(bytes)).and_then(|_| fs::rename(&temporary, &target));
    if written.is_err() {
        let _ = fs::remove_file(&temporary);
    }
    written
}

operations! {
    mc32_read(fd, count) => array(read_bytes(fd.int(), non_negative(count, "count")?)?.into_iter().map(from_byte).collect());
    mc32_read_byte(fd) => from_byte(read_bytes(fd.int(), 1)?.pop().unwrap_or(0));
    mc33_write(fd, data, count) => write_bytes(fd.int(), &slice(data, 0, non_negative(count, "count")?))?;
    mc34_open(path, mode) => match mode.int() {
        mode @ 0..=3 => Int(open(path.string(), mode).unwrap_or(-1)),
        mode => return Err(fault!(F_IO, "the mode {mode} is not 0, 1, 2 or 3")),
    };
    mc35_close(fd) => {
        let flushed = mc37_flush(fd)?;
        FILES.with_borrow_mut(|files| files.remove(&fd.int()));
        flushed
    };
    mc36_seek(fd, offset, whence) => seek(fd.int(), offset.int(), whence.int())?;
    mc37_flush(fd) => if (0..3).contains(&fd.int()) { flush_output()? } else { using(fd.int(), "flush", |_| Ok(Int(0)))? };
    mc38_stat(path) => Int(fs::metadata(path.string()).map_or(-1, |details| details.len() as i64));
    mc39_sync() => {
        let flushed = flush_output()?;
        for fd in FILES.with_borrow(|files| files.keys().copied().collect::<Vec<i64>>()) {
            using(fd, "sync", |file| if file.metadata()?.is_file() { file.sync_all() } else { Ok(()) })?;
        }
        flushed
    };
    mc56_read(path) => text(&read_text(&path.string())?);
    mc57_write_file(path, s) => {
        let (flushed, path) = (flush_output()?, path.string());
        write_atomically(&path, s.string().as_bytes()).map_err(|error| cannot(&format!("write \"{path}\""), error))?;
        flushed
    };
}
