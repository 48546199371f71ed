# Runs a Python workload once for each size on standard input, and prints each result.
import runpy
import sys

run = runpy.run_path(sys.argv[1])["run"]
for size in sys.stdin:
    print(run(int(size)), flush=True)
