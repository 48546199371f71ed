"""Judges a large log of actions, one JSON value a line, on a Dask cluster, and prints how often each decision is made.

    brikc compile examples/payment_policy.pcd --target py -o payment_policy.py
    python3 examples/dask/judge_log.py payment_policy.py actions.jsonl

The policy's circuit has the file's name, and takes `action` alone: the lines are judged in no order, so there is no
history. A compiled policy has no sandbox and no limits, so use one that you trust.

The cluster is on this machine. To use another, give its address to `Client`; its workers must be able to read the log.
"""

import argparse
import importlib
import json
from pathlib import Path

import dask.bag
from distributed import Client, LocalCluster


def without_repeats(pairs):
    if len(dict(pairs)) < len(pairs):
        raise ValueError("a key is repeated")
    return dict(pairs)


def not_json(word):
    raise ValueError(f"{word} is not JSON")


def decide(line, name):
    """As in `brikc guard`, a malformed action or a fault blocks."""
    module = importlib.import_module(name)
    policy = getattr(module, name)
    try:
        text = line.encode("latin-1").decode("utf-8-sig")
        output = policy(json.loads(text, object_pairs_hook=without_repeats, parse_constant=not_json))
    except (ValueError, RecursionError, module.Fault):
        return "block"
    if output == "ALLOW":
        return "allow"
    return "ask" if isinstance(output, str) and output.startswith("ASK:") else "block"


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("policy", type=Path, help="what brikc compile --target py wrote")
    parser.add_argument("log", type=Path)
    parser.add_argument("--workers", type=int, default=2)
    parser.add_argument("--block-size", default="4MiB", help="how much of the log one task takes")
    options = parser.parse_args()
    for path in (options.policy, options.log):
        if not path.is_file():
            parser.error(f"{path} is no file")

    counts = {"allow": 0, "ask": 0, "block": 0}
    if options.log.stat().st_size > 0:
        # Calls of a compiled policy take turns within a process, so each worker is a process with one thread.
        cluster = LocalCluster(host="127.0.0.1", n_workers=options.workers, threads_per_worker=1, dashboard_address=None)
        with cluster, Client(cluster) as client:
            client.upload_file(str(options.policy))
            # Latin-1 keeps any bytes, so that a line that is not UTF-8 blocks alone.
            lines = dask.bag.read_text(str(options.log.resolve()), blocksize=options.block_size, encoding="latin-1")
            actions = lines.filter(lambda line: line.strip(" \t\r\n"))
            counts.update(actions.map(decide, options.policy.stem).frequencies().compute())
    print(json.dumps(counts))


if __name__ == "__main__":
    main()
