"""Times `fufcc.realize` beside pyrealb in one process, a sentence a call: in_process.py [SECONDS]"""

import json
import statistics
import sys
import time
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any

import fufcc
import pyrealb

# Rounds are short, so that both sides meet the same load on the machine.
ROUNDS = 31


def peer(input: Any) -> str:
    return str(pyrealb.fromJSON(input).realize()).rstrip()


def microseconds(realize: Callable[[Any], str], inputs: Sequence[Any], seconds: float) -> float:
    start, calls = time.process_time(), 0
    while (spent := time.process_time() - start) < seconds:
        for input in inputs:
            realize(input)
        calls += len(inputs)
    return spent / calls * 1e6


def lines(name: str) -> list[str]:
    return Path(__file__).with_name(name).read_text().splitlines()


def main() -> None:
    seconds = float(sys.argv[1]) if len(sys.argv) > 1 else 0.2
    pyrealb.loadEn()
    print(
        f"| Sentences | fufcc ({fufcc.english.engine}) | pyrealb | Ratio |\n| --- | --- | --- | --- |"
    )
    for name in "simple", "complex":
        sides: list[tuple[Callable[[Any], str], list[Any]]] = [
            (fufcc.realize, [json.loads(line) for line in lines(f"{name}.jsonl")]),
            (peer, [json.loads(line) for line in lines(f"{name}.pyrealb")]),
        ]
        for realize, inputs in sides:
            if list(map(realize, inputs)) != lines(f"{name}.out"):
                sys.exit(f"{realize} does not give the sentences of {name}.out")
        rounds = [[microseconds(*side, seconds) for side in sides] for _ in range(ROUNDS)]
        ours, theirs = map(statistics.median, zip(*rounds, strict=True))
        ratios = sorted(other / own for own, other in rounds)
        spread = f"{statistics.median(ratios):.0f} ({ratios[0]:.0f} to {ratios[-1]:.0f})"
        print(f"| {name} | {ours:.1f} µs | {theirs:.0f} µs | {spread} |")


if __name__ == "__main__":
    main()
