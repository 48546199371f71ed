// Values, which are reference-counted. A function only borrows its operands, unless its comment says that it "takes"
// one: then the caller's reference passes to it. The caller owns a reference to the result.
#ifdef __OPTIMIZE__
#define INLINE static inline __attribute__((always_inline))
#else
#define INLINE static inline
#endif
#define OUTLINE static __attribute__((noinline))
#define COLD static __attribute__((noinline, cold))
#define LIKELY(condition) __builtin_expect(!!(condition), 1)
#define UNLIKELY(condition) __builtin_expect(!!(condition), 0)

// In a tag, beside the kind: the value has a reference count. Literals have none.
enum { COUNTED = ANY + 1 };

typedef struct Text Text;
typedef struct Collection Collection;
typedef struct Record Record;
typedef struct History History;
typedef struct Type Type;

// The tag 0 is no value: what a fault gives, and what a variable holds after it was moved or cleared.
typedef struct {
  union {
    int64_t i;
    double f;
    uint32_t *refs;
    Text *text;
    Collection *collection;
    Record *record;
  };
  uint64_t tag;
} Value;

// One byte a character if all are ASCII, else four. A text with an `owner` is a view of the owner's characters.
struct Text {
  uint32_t refs, length;
  uint32_t hash;
  uint32_t shift;
  uint32_t used, capacity;
  Text *owner;
  unsigned char *data;
};

typedef struct {
  uint32_t hash;
  uint32_t entry; // From 1.
} Cell;

// An array, or a map whose items are keys and values in turn. One that has handed its items on has none (versions.c).
struct Collection {
  uint32_t refs, size;
  uint32_t used, capacity;
  uint32_t quick; // The kinds that can be stored with no more ado.
  uint32_t mark;
  Value *items;
  const Type *known; // A type that it is known to have.
  History *history;
  Cell *cells; // The index of a map.
  uint32_t mask;
  bool is_map;
};

// Takes its arguments.
typedef Value (*Entry)(int depth, Record *self, Value *arguments);

// A struct, a variant or a function.
typedef struct {
  const char *name;
  int symbol;
  Text *const *fields;
  uint32_t arity;
  Entry entry;
} Shape;

struct Record {
  uint32_t refs, size;
  const Shape *shape;
  Value slots[];
};

struct Type {
  uint32_t kind;
  const char *text;
  int symbol;
  uint32_t count;
  const Type *const *parts;
};

typedef struct {
  const char *name, *file;
} Routine;

// Maps `from` to up to three characters.
typedef struct {
  uint32_t from, to[3];
} Mapping;

typedef struct {
  const Mapping *upper, *lower;
  size_t uppers, lowers;
  // Where runs of cased and of case-ignorable characters start and end, in turn.
  const uint32_t *cased, *ignorable;
  size_t cased_edges, ignorable_edges;
} CaseTables;

typedef struct {
  Entry circuit, input_reader;
  Routine routine;
  int line;
  bool allows_process;
  const char *library_folder;
  uint64_t stack_bytes;
  const CaseTables *cases;
} Program;

static const Program *program;

static Record unit_record;

#define NONE ((Value){.i = 0, .tag = 0})
#define UNIT ((Value){.record = &unit_record, .tag = TUPLE})

INLINE Value of_int(int64_t i) { return (Value){.i = i, .tag = I64}; }
INLINE Value of_float(double f) { return (Value){.f = f, .tag = F64}; }
INLINE Value of_bool(bool truth) { return (Value){.i = truth, .tag = BOOL}; }
INLINE Value of_literal(Text *text) { return (Value){.text = text, .tag = STRING}; }
INLINE Value of_text(Text *text) { return (Value){.text = text, .tag = STRING | COUNTED}; }
INLINE Value of_array(Collection *array) { return (Value){.collection = array, .tag = ARRAY | COUNTED}; }
INLINE Value of_map(Collection *map) { return (Value){.collection = map, .tag = MAP | COUNTED}; }
INLINE Value of_record(Record *record, uint64_t tag) { return (Value){.record = record, .tag = tag}; }

INLINE double as_float(Value number) { return number.tag == F64 ? number.f : (double)number.i; }

OUTLINE void destroy(Value value);

INLINE Value retain(Value value) {
  if (value.tag & COUNTED) ++*value.refs;
  return value;
}

INLINE void release(Value value) {
  if ((value.tag & COUNTED) && --*value.refs == 0) destroy(value);
}

// For paths where small code matters more than speed.
OUTLINE void discard(Value value) { release(value); }

#define DISCARD(variable) (discard(variable), (variable).tag = 0)
#define CLEAR(variable) (release(variable), (variable).tag = 0)

static const char *kind_name(Value value) { return KIND_NAMES[__builtin_ctz((unsigned)value.tag)]; }
