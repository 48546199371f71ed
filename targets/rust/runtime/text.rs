// Strings by code point. A string shares its buffer with those that were made from it by appending.
pub enum Units {
    /// Code points below 256.
    Narrow(Vec<u8>),
    Wide(Vec<char>),
}

#[derive(Clone, Copy)]
enum View<'a> {
    Narrow(&'a [u8]),
    Wide(&'a [char]),
}

/// A shorter string is copied, so that a literal or a cached character never holds on to a long buffer.
const SHARED_FROM: usize = 64;

impl<'a> View<'a> {
    fn len(self) -> usize {
        match self {
            View::Narrow(bytes) => bytes.len(),
            View::Wide(characters) => characters.len(),
        }
    }

    fn at(self, at: usize) -> char {
        match self {
            View::Narrow(bytes) => bytes[at] as char,
            View::Wide(characters) => characters[at],
        }
    }

    fn part(self, from: usize, to: usize) -> View<'a> {
        match self {
            View::Narrow(bytes) => View::Narrow(&bytes[from..to]),
            View::Wide(characters) => View::Wide(&characters[from..to]),
        }
    }

    fn chars(self) -> impl Iterator<Item = char> + 'a {
        (0..self.len()).map(move |at| self.at(at))
    }

    fn compare(self, other: View) -> Ordering {
        match (self, other) {
            (View::Narrow(a), View::Narrow(b)) => a.cmp(b),
            _ => self.chars().cmp(other.chars()),
        }
    }

    fn to_text(self) -> Value {
        if self.len() == 1 {
            return character(self.at(0));
        }
        let mut units = Units::Narrow(Vec::new());
        units.append(self);
        units.into_text()
    }
}

impl Units {
    fn view(&self) -> View<'_> {
        match self {
            Units::Narrow(bytes) => View::Narrow(bytes),
            Units::Wide(characters) => View::Wide(characters),
        }
    }

    fn append(&mut self, added: View) {
        match (&mut *self, added) {
            (Units::Narrow(bytes), View::Narrow(more)) => bytes.extend_from_slice(more),
            (Units::Wide(characters), _) => characters.extend(added.chars()),
            (Units::Narrow(bytes), _) if added.chars().all(|each| each <= '\u{ff}') => {
                bytes.extend(added.chars().map(|each| each as u8))
            }
            _ => *self = Units::Wide(self.view().chars().chain(added.chars()).collect()),
        }
    }

    fn into_text(self) -> Value {
        Text(self.view().len() as u32, Rc::new(RefCell::new(self)))
    }
}

impl Value {
    fn viewed<T>(&self, work: impl FnOnce(View) -> T) -> T {
        match self {
            Text(length, units) => work(units.borrow().view().part(0, *length as usize)),
            _ => work(View::Narrow(&[])),
        }
    }

    fn string(&self) -> String {
        self.viewed(|view| view.chars().collect())
    }
}

thread_local! {
    static CHARACTERS: Vec<Value> = (0..=255).map(|code| Units::Narrow(vec![code]).into_text()).collect();
}

fn character(code: char) -> Value {
    CHARACTERS.with(|cached| cached.get(code as usize).cloned()).unwrap_or_else(|| Units::Wide(vec![code]).into_text())
}

fn text(string: &str) -> Value {
    if string.is_ascii() {
        return View::Narrow(string.as_bytes()).to_text();
    }
    View::Wide(&string.chars().collect::<Vec<char>>()).to_text()
}

fn check_string(length: usize) -> Outcome<()> {
    if length > MAX_STRING_LENGTH {
        return Err(fault!(F_LIMIT, "a string would be longer than {MAX_STRING_LENGTH} characters"));
    }
    Ok(())
}

fn checked_text(string: &str) -> Outcome {
    check_string(string.chars().count())?;
    Ok(text(string))
}

fn concat(a: &Value, b: &Value) -> Outcome {
    let length = a.size() + b.size();
    check_string(length)?;
    if a.size() == 0 || b.size() == 0 {
        return Ok(if a.size() == 0 { b.clone() } else { a.clone() });
    }
    if let (Text(_, units), Text(_, added)) = (a, b) {
        if a.size() >= SHARED_FROM && units.borrow().view().len() == a.size() && !Rc::ptr_eq(units, added) {
            b.viewed(|view| units.borrow_mut().append(view));
            return Ok(Text(length as u32, units.clone()));
        }
    }
    let mut units = Units::Narrow(Vec::with_capacity(length));
    a.viewed(|view| units.append(view));
    b.viewed(|view| units.append(view));
    Ok(units.into_text())
}

fn compare_texts(a: &Value, b: &Value) -> Ordering {
    a.viewed(|left| b.viewed(|right| left.compare(right)))
}

fn find_text(s: &Value, part: &Value) -> Option<usize> {
    let length = part.size();
    // Trying every place would be quadratic for a long part.
    if length > 32 {
        let whole = s.string();
        return whole.find(&part.string()).map(|at| whole[..at].chars().count());
    }
    let places = s.size().checked_sub(length)?;
    s.viewed(|whole| {
        part.viewed(|part| (0..=places).find(|at| (0..length).all(|next| whole.at(at + next) == part.at(next))))
    })
}

/// Unicode's case mapping as the compiler knew it, since each Rust knows another version.
pub struct Cases {
    /// A code point, then the one to three that it becomes, filled with 0. Sorted.
    pub upper: &'static [[u32; 4]],
    pub lower: &'static [[u32; 4]],
    /// Where runs of characters start and end, in turn.
    pub cased: &'static [u32],
    pub ignorable: &'static [u32],
}

fn change_case(characters: impl Iterator<Item = char>, table: &[[u32; 4]]) -> Outcome {
    let mut changed = String::new();
    for each in characters {
        match table.binary_search_by_key(&(each as u32), |row| row[0]) {
            Ok(at) => changed.extend(table[at][1..].iter().filter(|code| **code != 0).flat_map(|code| char::from_u32(*code))),
            Err(_) => changed.push(each),
        }
    }
    checked_text(&changed)
}

fn lower(view: View, cases: &Cases) -> Outcome {
    let within = |edges: &[u32], each: char| edges.partition_point(|edge| *edge <= each as u32) % 2 == 1;
    let meets_cased = |places: &mut dyn Iterator<Item = usize>| {
        let next = places.map(|at| view.at(at)).find(|each| !within(cases.ignorable, *each));
        next.is_some_and(|each| within(cases.cased, each))
    };
    let is_final = |at: usize| meets_cased(&mut (0..at).rev()) && !meets_cased(&mut (at + 1..view.len()));
    let sigmas = view.chars().enumerate().map(|(at, each)| if each == '\u{3a3}' && is_final(at) { '\u{3c2}' } else { each });
    change_case(sigmas, cases.lower)
}

fn split(s: &Value, separator: &Value) -> Outcome {
    let pieces: Vec<Value> = match separator.size() {
        0 => s.viewed(|view| view.chars().take(MAX_ARRAY_LENGTH + 1).map(character).collect()),
        _ => s.string().split(&separator.string()).take(MAX_ARRAY_LENGTH + 1).map(text).collect(),
    };
    check_array(pieces.len())?;
    Ok(array(pieces))
}

operations! {
    op_ord(s) => Int(op_index(s, &Int(0))?.viewed(|view| view.at(0)) as i64);
    op_chr(code) => match u32::try_from(code.int()).ok().and_then(char::from_u32) {
        Some(found) => character(found),
        None => return Err(fault!(F_INDEX, "{} is not the code point of a character", code.int())),
    };
    mc40_concat(a, b) => concat(&op_to_string(a)?, &op_to_string(b)?)?;
    mc41_split(s, separator) => split(s, separator)?;
    mc42_substr(s, start, count) => {
        let start = non_negative(start, "start")?;
        slice(s, start, start.saturating_add(non_negative(count, "length")?))
    };
    mc44_upper(s) => s.viewed(|view| change_case(view.chars(), program().cases.upper))?;
    mc46_lower(s) => s.viewed(|view| lower(view, &program().cases))?;
    mc47_trim(s) => text(s.string().trim());
}
