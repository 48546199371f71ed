// Arguments, the environment, random numbers and processes.
static Value program_arguments;
// Under test, a map that stands for the environment.
static Value given_environment;

static Value op__args(void) { return retain(program_arguments); }

static Value mc63_env(Value variable) {
  const char *name = system_string(variable.text);
  if (name == NULL || strchr(name, '=') != NULL) return of_literal(&empty_text);
  if (strcmp(name, "ARGC") == 0) return op_to_string(op_len(program_arguments));
  if (strncmp(name, "ARGV_", 5) == 0 && name[5] >= '1' && name[5] <= '9' && *after_digits(name + 5) == 0) {
    return op_get(program_arguments, of_int(strtoll(name + 5, NULL, 10) - 1), of_literal(&empty_text));
  }
  if (given_environment.tag) return op_get(given_environment, variable, NONE);
  const char *value = getenv(name);
  return from_string(value != NULL ? value : strcmp(name, "BRIKC_STDLIB") == 0 ? program->library_folder : "");
}

// Draws again from the uneven end of the range, so that every result is equally likely.
static Value mc53_rand(Value bound) {
  static uint64_t pool[32];
  static size_t left;
  if (bound.i <= 0) return fault(F_INDEX, "the bound %i is not positive", bound.i);
  uint64_t n = (uint64_t)bound.i;
  do {
    if (left == 0 && getentropy(pool, sizeof pool) != 0) return fault(F_IO, "cannot get random bytes: %s", reason_of(errno));
    left = (left == 0 ? sizeof pool / sizeof *pool : left) - 1;
  } while (pool[left] < (0 - n) % n);
  return of_int((int64_t)(pool[left] % n));
}

#ifndef __wasi__
static void do_nothing(int signal) {}

// With a handler, not SIG_IGN, which commands would inherit.
static bool ignore_signal(int signal) {
  return sigaction(signal, &(struct sigaction){.sa_handler = do_nothing, .sa_flags = SA_RESTART}, NULL) == 0;
}

COLD Value denied(const char *action) { return fault(F_DENIED, "%s needs --allow process", action); }

// Gives the process id, or -1 with errno set.
static pid_t start_command(const char *command, int *output) {
  int ends[2];
  if (command == NULL || pipe(ends) != 0) return -1;
  pid_t child = fork();
  if (child == 0) {
    close(ends[0]);
    if (ends[1] != 1 && dup2(ends[1], 1) == 1) close(ends[1]);
    close(0);
    if (open("/dev/null", O_RDONLY) == 0) execl("/bin/sh", "/bin/sh", "-c", command, (char *)NULL);
    _Exit(127);
  }
  close_after(false, ends[1]);
  if (child < 0) close_after(false, ends[0]);
  *output = ends[0];
  return child;
}

static Value mc60_exec(Value command) {
  if (!flush_output()) return NONE;
  if (!program->allows_process) return denied("running a command");
  int output = -1, status = 0;
  pid_t child = start_command(system_string(command.text), &output);
  if (child < 0) return fault(F_IO, "cannot run the command: %s", reason_of(errno));
  Buffer content = {0};
  close_after(read_to_end(output, &content), output);
  bool too_long = content.count > MAX_STRING_LENGTH;
  if (too_long) kill(child, SIGKILL);
  while (waitpid(child, &status, 0) < 0 && errno == EINTR) continue;
  Value result = too_long || status == 0 ? decode(content.bytes, content.count, "the command's output")
                 : WIFEXITED(status)     ? fault(F_IO, "the command failed with status %i", (int64_t)WEXITSTATUS(status))
                                         : fault(F_IO, "the command was ended by a signal");
  free_buffer(&content);
  return result;
}

// A process id below 1 would mean a whole group, or every process.
static Value mc61_kill(Value pid, Value signal) {
  if (!flush_output()) return NONE;
  if (!program->allows_process) return denied("signalling a process");
  if (pid.i < 1 || pid.i > INT32_MAX) return fault(F_IO, "cannot signal process %i: no such process", pid.i);
  if (signal.i < 0 || signal.i > 64) return fault(F_IO, "there is no signal %i", signal.i);
  if (kill((pid_t)pid.i, (int)signal.i) == 0) return of_int(0);
  return fault(F_IO, "cannot signal process %i: %s", pid.i, reason_of(errno));
}

static Value mc62_signal(Value signal) {
  static bool ignored[32];
  if (!program->allows_process) return denied("ignoring a signal");
  if (signal.i < 1 || signal.i > 31 || !ignore_signal((int)signal.i)) {
    return fault(F_IO, "the signal %i cannot be ignored", signal.i);
  }
  bool before = ignored[signal.i];
  ignored[signal.i] = true;
  return of_int(before);
}
#endif
