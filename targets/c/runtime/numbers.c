// Arithmetic. Here and in the other parts, the operands of an `op_` or `mc` function fit one of its signatures.
INLINE int64_t add_ints(int64_t a, int64_t b) {
  int64_t sum;
  return UNLIKELY(__builtin_add_overflow(a, b, &sum)) ? (b < 0 ? INT64_MIN : INT64_MAX) : sum;
}

INLINE int64_t sub_ints(int64_t a, int64_t b) {
  int64_t difference;
  return UNLIKELY(__builtin_sub_overflow(a, b, &difference)) ? (b < 0 ? INT64_MAX : INT64_MIN) : difference;
}

INLINE int64_t mul_ints(int64_t a, int64_t b) {
  int64_t product;
#ifdef __wasi__
  // WebAssembly has no wide product, so its overflow check is a call.
  if (LIKELY(a == (int32_t)a && b == (int32_t)b)) return a * b;
#endif
  return UNLIKELY(__builtin_mul_overflow(a, b, &product)) ? ((a < 0) != (b < 0) ? INT64_MIN : INT64_MAX) : product;
}

// Many processors divide 32 bits several times faster than 64.
#define DIVIDES_NARROW(a, b) (!__builtin_constant_p(b) && ((uint64_t)(a) | (uint64_t)(b)) >> 32 == 0)

// `b` is not 0.
INLINE int64_t div_ints(int64_t a, int64_t b) {
  return DIVIDES_NARROW(a, b) ? (int64_t)((uint32_t)a / (uint32_t)b) : b == -1 ? sub_ints(0, a) : a / b;
}

INLINE int64_t mod_ints(int64_t a, int64_t b) {
  return DIVIDES_NARROW(a, b) ? (int64_t)((uint32_t)a % (uint32_t)b) : b == -1 ? 0 : a % b;
}

// `count` is not negative.
INLINE int64_t shl_ints(int64_t a, int64_t count) { return count > 63 ? 0 : (int64_t)((uint64_t)a << count); }
INLINE int64_t shr_ints(int64_t a, int64_t count) { return a >> (count > 63 ? 63 : count); }

INLINE int64_t truncate_float(double x) {
  return LIKELY(fabs(x) < 0x1p63) ? (int64_t)x : isnan(x) ? 0 : x > 0 ? INT64_MAX : INT64_MIN;
}

COLD Value division_by_zero(void) { return fault(F_DIV_ZERO, "division by zero"); }

#define ARITHMETIC(name, on_floats, on_ints)                  \
  static Value name(Value a, Value b) {                       \
    if (a.tag != F64 && b.tag != F64) return on_ints;         \
    double x = as_float(a), y = as_float(b);                  \
    return of_float(on_floats);                               \
  }

ARITHMETIC(add_numbers, x + y, of_int(add_ints(a.i, b.i)))
ARITHMETIC(op_sub, x - y, of_int(sub_ints(a.i, b.i)))
ARITHMETIC(op_mul, x * y, of_int(mul_ints(a.i, b.i)))
ARITHMETIC(op_div, x / y, b.i == 0 ? division_by_zero() : of_int(div_ints(a.i, b.i)))
ARITHMETIC(op_mod, fmod(x, y), b.i == 0 ? division_by_zero() : of_int(mod_ints(a.i, b.i)))

static Value op_neg(Value a) { return a.tag == F64 ? of_float(-a.f) : of_int(sub_ints(0, a.i)); }
INLINE Value op_not(Value a) { return of_bool(a.i == 0); }
INLINE Value op_truth(Value a) { return of_bool(a.i != 0); }
INLINE Value op_bit_not(Value a) { return of_int(~a.i); }
INLINE Value op_bit_and(Value a, Value b) { return of_int(a.i & b.i); }
INLINE Value op_bit_or(Value a, Value b) { return of_int(a.i | b.i); }
INLINE Value op_bit_xor(Value a, Value b) { return of_int(a.i ^ b.i); }
static Value op_shl(Value a, Value b) { return b.i < 0 ? negative("shift count", b.i) : of_int(shl_ints(a.i, b.i)); }
static Value op_shr(Value a, Value b) { return b.i < 0 ? negative("shift count", b.i) : of_int(shr_ints(a.i, b.i)); }
INLINE Value op_wrapping_add(Value a, Value b) { return of_int((int64_t)((uint64_t)a.i + (uint64_t)b.i)); }
INLINE Value op_wrapping_mul(Value a, Value b) { return of_int((int64_t)((uint64_t)a.i * (uint64_t)b.i)); }

static Value mc07_clamp(Value v, Value low, Value high) { return of_int(v.i < low.i ? low.i : v.i > high.i ? high.i : v.i); }

INLINE Value saturated_byte(int n) { return of_int(n < 0 ? 0 : n > 255 ? 255 : n); }
INLINE Value rotated_byte(int a, int count) { return of_int((a << (count & 7) | a >> (8 - (count & 7))) & 255); }

static Value byte_power(int base, int exponent) {
  int power = 1;
  for (; exponent > 0 && power <= 255; exponent--) power *= base;
  return saturated_byte(power);
}

#define ON_BYTES(name, result)                              \
  INLINE Value name(Value first, Value second) {            \
    int a = (int)(first.i & 255), b = (int)(second.i & 255); \
    return result;                                          \
  }

ON_BYTES(mc00_add8, saturated_byte(a + b))
ON_BYTES(mc01_sub8, saturated_byte(a - b))
ON_BYTES(mc02_mul8, saturated_byte(a * b))
ON_BYTES(mc03_div8, b == 0 ? division_by_zero() : new_pair(of_int(a / b), of_int(a % b)))
ON_BYTES(mc04_mod8, b == 0 ? division_by_zero() : of_int(a % b))
INLINE Value mc05_neg8(Value a) { return of_int(-(a.i & 255) & 255); }
INLINE Value mc06_abs8(Value a) { return of_int(a.i & 255); }
ON_BYTES(mc07_pow8, byte_power(a, b))
ON_BYTES(mc08_and8, of_int(a & b))
ON_BYTES(mc09_or8, of_int(a | b))
ON_BYTES(mc10_xor8, of_int(a ^ b))
INLINE Value mc11_not8(Value a) { return of_int(~a.i & 255); }
ON_BYTES(mc12_shl8, of_int(b < 8 ? a << b & 255 : 0))
ON_BYTES(mc13_shr8, of_int(b < 8 ? a >> b : 0))
ON_BYTES(mc14_rotl8, rotated_byte(a, b))
ON_BYTES(mc15_rotr8, rotated_byte(a, -b))

#define ON_FLOAT(name, function) \
  INLINE Value name(Value x) { return of_float(function(as_float(x))); }
#define ON_FLOATS(name, result)                       \
  INLINE Value name(Value first, Value second) {      \
    double a = as_float(first), b = as_float(second); \
    return of_float(result);                          \
  }

ON_FLOATS(mc64_fadd, a + b)
ON_FLOATS(mc65_fsub, a - b)
ON_FLOATS(mc66_fmul, a * b)
ON_FLOATS(mc67_fdiv, a / b)
ON_FLOAT(mc68_fabs, fabs)
ON_FLOAT(mc69_fneg, -)
ON_FLOAT(mc70_fsqrt, sqrt)
ON_FLOATS(mc71_fmod, fmod(a, b))
ON_FLOAT(mc72_sin, sin)
ON_FLOAT(mc73_cos, cos)
ON_FLOAT(mc74_tan, tan)
ON_FLOAT(mc75_exp, exp)
ON_FLOAT(mc76_ln, log)
ON_FLOAT(mc77_log2, log2)
ON_FLOATS(mc78_pow, pow(a, b))
ON_FLOAT(mc79_ceil, ceil)
