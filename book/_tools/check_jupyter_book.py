"""Refuse Jupyter Book 2, which ignores this book's configuration, builds nothing and exits 0."""

import sys
from importlib.metadata import version

found = version("jupyter-book")
if not found.startswith("1."):
    sys.exit(f'This book needs Jupyter Book 1, not {found}: pip install "jupyter-book<2"')
