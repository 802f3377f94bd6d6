"""Realizes one input a line with pyrealb."""

import json
import sys

from pyrealb import fromJSON, loadEn


def main() -> None:
    loadEn()
    for line in sys.stdin:
        sys.stdout.write(fromJSON(json.loads(line)).realize().rstrip() + "\n")


if __name__ == "__main__":
    main()
