// The runtime of a PCD circuit: C11 on POSIX or WASI. The translator pastes the parts in and defines the limits.
#define _DEFAULT_SOURCE
#define _DARWIN_C_SOURCE
#define _FILE_OFFSET_BITS 64
#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <math.h>
#include <stdarg.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <time.h>
#include <unistd.h>
#ifndef __wasi__
#include <pthread.h>
#include <signal.h>
#include <sys/mman.h>
#include <sys/wait.h>
#endif
#ifdef __GLIBC__
#include <malloc.h>
#endif
#ifdef __APPLE__
#include <sys/random.h>
#endif

// A circuit uses a part of the runtime, and its translation is not tidied.
#pragma GCC diagnostic ignored "-Wunused-function"
#pragma GCC diagnostic ignored "-Wunused-parameter"
#pragma GCC diagnostic ignored "-Wunused-variable"
#pragma GCC diagnostic ignored "-Wunused-but-set-variable"
#pragma GCC diagnostic ignored "-Wtautological-compare"
#ifdef __clang__
#pragma STDC FP_CONTRACT OFF
#endif

#include "values.c"
#include "memory.c"
#include "text.c"
#include "faults.c"
#include "index.c"
#include "versions.c"
#include "types.c"
#include "show.c"
#include "numbers.c"
#include "compare.c"
#include "strings.c"
#include "collections.c"
#include "instructions.c"
#include "digests.c"
#include "streams.c"
#include "files.c"
#include "system.c"
#include "start.c"
