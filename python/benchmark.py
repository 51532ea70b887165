"""Times `mate` from Python against the command, in one run: python python/benchmark.py target/release/pushfight"""

import random
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path

import pushfight as pf


def least_seconds(work: Callable[[], object]) -> float:
    times = []
    for _ in range(3):
        start = time.perf_counter()
        result = work()
        times.append(time.perf_counter() - start)
        del result
    return min(times)


def main(command: str) -> None:
    def run(*arguments: str) -> None:
        subprocess.run([command, "mate", *arguments], stdout=subprocess.DEVNULL, check=True)

    numbers = random.Random(1)
    texts = ["".join(numbers.sample("OOOooXXYxx" + "." * 16, 26)) for _ in range(1_000_000)]

    positions = [pf.Position(text) for text in texts[:10_000]]
    call = least_seconds(lambda: [pf.mate(position) for position in positions]) / len(positions)
    start = least_seconds(lambda: list(map(run, texts[:200]))) / 200
    print(f"one position: {call * 1e6:.1f} µs; the command: {start * 1e6:.0f} µs; {start / call:.0f} times faster")

    with tempfile.TemporaryDirectory() as folder:
        file = Path(folder, "positions.txt")
        file.write_text("\n".join(texts))
        batch = least_seconds(lambda: run("--batch", str(file)))
    print(f"a million with --batch: {batch:.2f} s")
    from_texts = least_seconds(lambda: pf.mate(texts))
    print(f"a million texts: {from_texts:.2f} s, {from_texts / batch:.2f} times that")
    positions = [pf.Position(text) for text in texts]
    from_positions = least_seconds(lambda: pf.mate(positions))
    print(f"a million positions: {from_positions:.2f} s, {from_positions / batch:.2f} times that")


if __name__ == "__main__":
    main(sys.argv[1])
