"""Puts the page together from lib/page's WebAssembly, and prints its path."""

import argparse
from pathlib import Path

from .site import write_site

if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("engine", type=Path, help="the folder with engine.js and engine.wasm")
    parser.add_argument("out", type=Path)
    args = parser.parse_args()
    print(write_site(args.engine, args.out))
