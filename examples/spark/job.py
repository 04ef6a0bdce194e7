"""Runs interest.cob over each partition of a Spark job, and compares the totals with those of a single run.

    pip install pyspark wasmtime
    cobwasm build interest.cob
    python job.py interest.wasm [accounts.txt]

Without a file of accounts it makes one up. Executors need the wasmtime package, and nothing of COBOL.
"""

import random
import sys
import tempfile
from decimal import Decimal
from pathlib import Path

import wasmtime
from pyspark.sql import SparkSession


def run_program(module, lines):
    """Gives the lines that the program writes for these. It can reach only a folder of its own."""
    with tempfile.TemporaryDirectory() as folder:
        with open(Path(folder, "accounts.txt"), "w") as accounts:
            accounts.writelines(f"{line}\n" for line in lines)
        wasi = wasmtime.WasiConfig()
        wasi.preopen_dir(folder, ".")
        wasi.inherit_stderr()
        store = wasmtime.Store()
        store.set_wasi(wasi)
        linker = wasmtime.Linker(store.engine)
        linker.define_wasi()
        instance = linker.instantiate(store, wasmtime.Module(store.engine, module))
        try:
            instance.exports(store)["_start"](store)
        except wasmtime.ExitTrap as end:
            if end.code != 0:
                raise RuntimeError(f"the program ended with status {end.code}") from None
        with open(Path(folder, "postings.txt")) as postings:
            yield from (line.rstrip("\n") for line in postings)


def totals(postings):
    count, total = 0, Decimal(0)
    for line in postings:
        count, total = count + 1, total + Decimal(line[8:])
    return count, total


def make_accounts(path):
    generator = random.Random(1)
    with open(path, "w") as accounts:
        for number in range(1_000_000):
            accounts.write(f"{number:08}{generator.randrange(10**10):011}{generator.randrange(15_000):05}\n")
    return path


def compare(module, path):
    spark = SparkSession.builder.appName("interest").getOrCreate()
    postings = spark.sparkContext.textFile(path, minPartitions=8).mapPartitions(lambda lines: run_program(module, lines))
    parts = postings.mapPartitions(lambda lines: [totals(lines)]).collect()
    spark.stop()
    spread = tuple(map(sum, zip(*parts)))
    with open(path) as accounts:
        single = totals(run_program(module, (line.rstrip("\n") for line in accounts)))
    print(f"{len(parts)} partitions: {spread[0]} postings, {spread[1]}")
    print(f"a single run: {single[0]} postings, {single[1]}")
    return spread == single


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        source = sys.argv[2] if len(sys.argv) > 2 else make_accounts(f"{scratch}/accounts.txt")
        sys.exit(0 if compare(Path(sys.argv[1]).read_bytes(), source) else "the totals differ")
