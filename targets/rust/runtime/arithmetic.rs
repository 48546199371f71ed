// Operators on numbers, and the monomers on bytes and floats.
#[inline]
fn non_zero(divisor: i64) -> Outcome<i64> {
    if divisor == 0 { Err(fault!(F_DIV_ZERO, "division by zero")) } else { Ok(divisor) }
}

#[inline]
pub fn divide(a: i64, b: i64) -> Outcome<i64> {
    Ok(a.saturating_div(non_zero(b)?))
}

#[inline]
pub fn remainder(a: i64, b: i64) -> Outcome<i64> {
    Ok(a.wrapping_rem(non_zero(b)?))
}

#[inline]
fn has_float(a: &Value, b: &Value) -> bool {
    matches!(a, Float(_)) || matches!(b, Float(_))
}

fn add(a: &Value, b: &Value) -> Outcome {
    Ok(match (a, b) {
        (Text(..), _) | (_, Text(..)) => mc40_concat(a, b)?,
        (Array(_), _) => {
            check_array(a.size() + b.size())?;
            array([&a.items().values[..], &b.items().values[..]].concat())
        }
        _ if has_float(a, b) => Float(a.float() + b.float()),
        _ => Int(a.int().saturating_add(b.int())),
    })
}

fn parse_int(word: &str) -> i64 {
    let digits = word.strip_prefix(['+', '-']).unwrap_or(word);
    if digits.is_empty() || !digits.bytes().all(|each| each.is_ascii_digit()) {
        return 0;
    }
    word.parse().unwrap_or(if word.starts_with('-') { i64::MIN } else { i64::MAX })
}

/// Rust would also read "inf" and "nan".
fn parse_float(word: &str) -> f64 {
    if word.bytes().all(|each| b"0123456789+-.eE".contains(&each)) { word.parse().unwrap_or(0.0) } else { 0.0 }
}

fn byte(value: &Value) -> u8 {
    value.int() as u8
}

fn from_byte(byte: u8) -> Value {
    Int(byte.into())
}

operations! {
    op_add(a, b) => add(a, b)?;
    op_sub(a, b) => if has_float(a, b) { Float(a.float() - b.float()) } else { Int(a.int().saturating_sub(b.int())) };
    op_mul(a, b) => if has_float(a, b) { Float(a.float() * b.float()) } else { Int(a.int().saturating_mul(b.int())) };
    op_div(a, b) => if has_float(a, b) { Float(a.float() / b.float()) } else { Int(divide(a.int(), b.int())?) };
    op_mod(a, b) => if has_float(a, b) { Float(a.float() % b.float()) } else { Int(remainder(a.int(), b.int())?) };
    op_neg(a) => if let Float(x) = a { Float(-x) } else { Int(a.int().saturating_neg()) };
    op_not(a) => Bool(!a.bool());
    op_truth(a) => Bool(a.bool());
    op_bit_not(a) => Int(!a.int());
    op_bit_and(a, b) => Int(a.int() & b.int());
    op_bit_or(a, b) => Int(a.int() | b.int());
    op_bit_xor(a, b) => Int(a.int() ^ b.int());
    op_shl(a, b) => Int(((a.int() as i128) << non_negative(b, "shift count")?.min(64)) as i64);
    op_shr(a, b) => Int(a.int() >> non_negative(b, "shift count")?.min(63));
    op_wrapping_add(a, b) => Int(a.int().wrapping_add(b.int()));
    op_wrapping_mul(a, b) => Int(a.int().wrapping_mul(b.int()));
    op_to_int(x) => Int(match x {
        Float(x) => *x as i64,
        Text(..) => parse_int(x.string().trim()),
        _ => x.int(),
    });
    op_to_float(x) => Float(if let Text(..) = x { parse_float(x.string().trim()) } else { x.float() });

    mc00_add8(a, b) => from_byte(byte(a).saturating_add(byte(b)));
    mc01_sub8(a, b) => from_byte(byte(a).saturating_sub(byte(b)));
    mc02_mul8(a, b) => from_byte(byte(a).saturating_mul(byte(b)));
    mc03_div8(a, b) => tuple(vec![Int(divide(byte(a).into(), byte(b).into())?), mc04_mod8(a, b)?]);
    mc04_mod8(a, b) => Int(remainder(byte(a).into(), byte(b).into())?);
    mc05_neg8(a) => from_byte(byte(a).wrapping_neg());
    mc06_abs8(a) => from_byte(byte(a));
    mc07_pow8(a, b) => from_byte(byte(a).saturating_pow(byte(b).into()));
    mc07_clamp(value, low, high) => Int(if value.int() < low.int() { low.int() } else { value.int().min(high.int()) });
    mc08_and8(a, b) => from_byte(byte(a) & byte(b));
    mc09_or8(a, b) => from_byte(byte(a) | byte(b));
    mc10_xor8(a, b) => from_byte(byte(a) ^ byte(b));
    mc11_not8(a) => from_byte(!byte(a));
    mc12_shl8(a, b) => from_byte(byte(a).checked_shl(byte(b).into()).unwrap_or(0));
    mc13_shr8(a, b) => from_byte(byte(a).checked_shr(byte(b).into()).unwrap_or(0));
    mc14_rotl8(a, b) => from_byte(byte(a).rotate_left(byte(b).into()));
    mc15_rotr8(a, b) => from_byte(byte(a).rotate_right(byte(b).into()));
    mc24_if(condition, a, b) => if condition.bool() { a.clone() } else { b.clone() };
    mc30_noop() => Int(0);

    mc64_fadd(a, b) => Float(a.float() + b.float());
    mc65_fsub(a, b) => Float(a.float() - b.float());
    mc66_fmul(a, b) => Float(a.float() * b.float());
    mc67_fdiv(a, b) => Float(a.float() / b.float());
    mc68_fabs(x) => Float(x.float().abs());
    mc69_fneg(x) => Float(-x.float());
    mc70_fsqrt(x) => Float(x.float().sqrt());
    mc71_fmod(a, b) => Float(a.float() % b.float());
    mc72_sin(x) => Float(x.float().sin());
    mc73_cos(x) => Float(x.float().cos());
    mc74_tan(x) => Float(x.float().tan());
    mc75_exp(x) => Float(x.float().exp());
    mc76_ln(x) => Float(x.float().ln());
    mc77_log2(x) => Float(x.float().log2());
    mc78_pow(a, b) => Float(a.float().powf(b.float()));
    mc79_ceil(x) => Float(x.float().ceil());
}
