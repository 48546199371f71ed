// Printing and comparing.
fn descend(depth: usize) -> Outcome<usize> {
    if depth == MAX_VALUE_DEPTH {
        return Err(fault!(F_LIMIT, "a value nests more than {MAX_VALUE_DEPTH} levels deep"));
    }
    Ok(depth + 1)
}

/// The shortest digits that read back as `x`, and the power of ten of the first.
fn shortest(x: f64) -> (String, i32) {
    let short = format!("{x:e}");
    // Of two that are equally near, this takes the even one.
    let decimals = short.find('e').unwrap_or(0).saturating_sub(2);
    let even = format!("{x:.decimals$e}");
    let chosen = if even.parse() == Ok(x) { even } else { short };
    let (mantissa, power) = chosen.split_once('e').unwrap_or_default();
    (mantissa.replace('.', ""), power.parse().unwrap_or(0))
}

fn show_float(x: f64) -> String {
    if !x.is_finite() {
        return x.to_string();
    }
    let sign = if x.is_sign_negative() { "-" } else { "" };
    let (digits, power) = shortest(x.abs());
    let whole = power.unsigned_abs() as usize + 1;
    match power {
        0..=20 if digits.len() <= whole => format!("{sign}{digits:0<whole$}.0"),
        0..=20 => format!("{sign}{}.{}", &digits[..whole], &digits[whole..]),
        -6..=-1 => format!("{sign}0.{}{digits}", "0".repeat(whole - 2)),
        _ if digits.len() == 1 => format!("{sign}{digits}e{power:+}"),
        _ => format!("{sign}{}.{}e{power:+}", &digits[..1], &digits[1..]),
    }
}

fn add_string(out: &mut String, view: View) {
    out.push('"');
    for each in view.chars() {
        match each {
            '\n' | '\t' | '\r' | '\0' | '\\' | '"' => out.extend(each.escape_debug()),
            '\0'..='\x1f' | '\x7f' => out.extend(each.escape_unicode()),
            _ => out.push(each),
        }
    }
    out.push('"');
}

fn add_list(out: &mut String, ends: [&str; 2], labels: &[&str], items: &[Value], depth: usize) -> Outcome<()> {
    let depth = descend(depth)?;
    out.push_str(ends[0]);
    for (at, item) in items.iter().enumerate() {
        out.push_str(if at > 0 { ", " } else { "" });
        out.extend(labels.get(at).into_iter().flat_map(|label| [*label, ": "]));
        add_quoted(out, item, depth)?;
    }
    Ok(out.push_str(ends[1]))
}

fn add_map(out: &mut String, items: &Items, depth: usize) -> Outcome<()> {
    let depth = descend(depth)?;
    out.push_str("#{");
    for (at, (key, value)) in items.entries().enumerate() {
        out.push_str(if at > 0 { ", " } else { "" });
        add_quoted(out, key, depth)?;
        out.push_str(": ");
        add_quoted(out, value, depth)?;
    }
    Ok(out.push('}'))
}

fn add_record(out: &mut String, shape: &Shape, slots: &[Value], depth: usize) -> Outcome<()> {
    if shape.kind == FUNCTION {
        return add_list(out, [&format!("<fn {}>", shape.name), ""], &[], &[], depth);
    }
    let ends = match (shape.kind, slots.len()) {
        (TUPLE, 1) => ["(", ",)"],
        (STRUCT, 0) => [" {", "}"],
        (STRUCT, _) => [" { ", " }"],
        (ENUM, 0) => ["", ""],
        _ => ["(", ")"],
    };
    out.push_str(shape.name);
    add_list(out, ends, shape.fields, slots, depth)
}

fn add_quoted(out: &mut String, value: &Value, depth: usize) -> Outcome<()> {
    // No character takes more than four bytes.
    check_string(out.len() / 4)?;
    match value {
        Int(n) => out.push_str(&n.to_string()),
        Float(x) => out.push_str(&show_float(*x)),
        Bool(truth) => out.push_str(if *truth { "true" } else { "false" }),
        Text(..) => value.viewed(|view| add_string(out, view)),
        Array(_) => return add_list(out, ["[", "]"], &[], &value.items().values, depth),
        Map(_) => return add_map(out, &value.items(), depth),
        _ => return add_record(out, value.shape(), value.slots(), depth),
    }
    Ok(())
}

/// A value as it stands inside another: a string is quoted.
fn quoted(value: &Value) -> Outcome<String> {
    let mut out = String::new();
    add_quoted(&mut out, value, 0)?;
    check_string(out.chars().count())?;
    Ok(out)
}

fn show(value: &Value) -> Outcome<String> {
    if let Text(..) = value { Ok(value.string()) } else { quoted(value) }
}

/// Exact also between an i64 and an f64. None for NaN.
fn order(a: &Value, b: &Value) -> Option<Ordering> {
    match (a, b) {
        (Text(..), _) => Some(compare_texts(a, b)),
        (Float(x), Float(y)) => x.partial_cmp(y),
        (Float(_), _) => order(b, a).map(Ordering::reverse),
        (_, Float(y)) => a.float().partial_cmp(y).map(|rough| rough.then((a.int() as i128).cmp(&(*y as i128)))),
        _ => Some(a.int().cmp(&b.int())),
    }
}

fn equal_lists(a: &[Value], b: &[Value], depth: usize) -> Outcome<bool> {
    let depth = descend(depth)?;
    for (left, right) in a.iter().zip(b) {
        if !equal_at(left, right, depth)? {
            return Ok(false);
        }
    }
    Ok(true)
}

fn equal_maps(a: &Items, b: &Items, depth: usize) -> Outcome<bool> {
    let depth = descend(depth)?;
    for (key, left) in a.entries() {
        if !b.place_of(key).map_or(Ok(false), |at| equal_at(left, &b.values[at], depth))? {
            return Ok(false);
        }
    }
    Ok(true)
}

fn equal_at(a: &Value, b: &Value, depth: usize) -> Outcome<bool> {
    match (a, b) {
        (Int(_) | Float(_) | Bool(_), Int(_) | Float(_) | Bool(_)) => Ok(order(a, b) == Some(Ordering::Equal)),
        _ if a.kind() != b.kind() || a.size() != b.size() || !std::ptr::eq(a.shape(), b.shape()) => Ok(false),
        (Text(..), _) => Ok(compare_texts(a, b).is_eq()),
        (Array(_), _) => equal_lists(&a.items().values, &b.items().values, depth),
        (Map(_), _) => equal_maps(&a.items(), &b.items(), depth),
        _ => Ok(a.size() == 0 || equal_lists(a.slots(), b.slots(), depth)?),
    }
}

#[inline(never)]
pub fn equal(a: &Value, b: &Value) -> Outcome<bool> {
    equal_at(a, b, 0)
}

/// Arrays and tuples go by their first unequal elements, and else by their lengths.
fn order_at(a: &Value, b: &Value, depth: usize) -> Outcome<Option<Ordering>> {
    match (a, b) {
        (Int(_) | Float(_) | Bool(_), Int(_) | Float(_) | Bool(_)) | (Text(..), Text(..)) => Ok(order(a, b)),
        (Array(_), Array(_)) => order_lists(&a.items().values, &b.items().values, depth),
        _ if a.kind() == TUPLE && b.kind() == TUPLE => order_lists(a.slots(), b.slots(), depth),
        _ if equal(a, b)? => Ok(Some(Ordering::Equal)),
        _ => Err(fault!(F_TYPE, "cannot order the elements ({}, {})", a.kind_name(), b.kind_name())),
    }
}

fn order_lists(a: &[Value], b: &[Value], depth: usize) -> Outcome<Option<Ordering>> {
    let depth = descend(depth)?;
    for (left, right) in a.iter().zip(b) {
        let answer = order_at(left, right, depth)?;
        if answer != Some(Ordering::Equal) {
            return Ok(answer);
        }
    }
    Ok(Some(a.len().cmp(&b.len())))
}

operations! {
    op_to_string(x) => if let Text(..) = x { x.clone() } else { text(&quoted(x)?) };
    op_type_of(x) => text(x.kind_name());
    op_lt(a, b) => Bool(order_at(a, b, 0)?.is_some_and(Ordering::is_lt));
    op_le(a, b) => Bool(order_at(a, b, 0)?.is_some_and(Ordering::is_le));
    op_gt(a, b) => Bool(order_at(a, b, 0)?.is_some_and(Ordering::is_gt));
    op_ge(a, b) => Bool(order_at(a, b, 0)?.is_some_and(Ordering::is_ge));
    op_assert(condition, message) => match (condition.bool(), message) {
        (true, _) => Unit,
        (_, Gone) => return Err(fault!(F_CONTRACT, "assertion failed")),
        _ => return Err(fault!(F_CONTRACT, "assertion failed: {}", show(message)?)),
    };
    op_assert_eq(a, b) => match equal(a, b)? {
        true => Unit,
        false => return Err(fault!(F_CONTRACT, "assertion failed: {} != {}", quoted(a)?, quoted(b)?)),
    };
}
