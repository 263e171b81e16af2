"""The Sphinx extension that turns plain notebooks into book pages.

The notebooks hold no MyST, so that they read cleanly in JupyterLab. Their conventions are in
book/contributing.md.
"""

import json
import os
import re
from pathlib import Path
from typing import Any

from docutils import nodes
from sphinx.application import Sphinx
from sphinx.config import Config

Cell = dict[str, Any]

_CAPTION = re.compile(r"\*\*Figure [0-9.]+\*\*")
_LAB_ONLY = {"setup", "navigation"}


def setup(app: Sphinx) -> dict[str, Any]:
    app.add_config_value("with_solutions", os.environ.get("LAMB_EDITION") != "student", "env")
    app.connect("config-inited", _link_repository)
    app.connect("config-inited", _name_edition)
    app.connect("source-read", _adapt_notebook)
    app.connect("doctree-resolved", _allow_equation_tags)
    app.connect("doctree-resolved", _fit_tables)
    return {"parallel_read_safe": True}


def _link_repository(app: Sphinx, config: Config) -> None:
    options = config.html_theme_options
    known = bool(options.get("repository_url"))
    options["use_repository_button"] = known
    options["launch_buttons"] = (
        {
            "binderhub_url": "https://mybinder.org",
            "colab_url": "https://colab.research.google.com",
            "notebook_interface": "jupyterlab",
        }
        if known
        else {}
    )


def _name_edition(app: Sphinx, config: Config) -> None:
    edition = "Instructor's edition, with solutions" if config.with_solutions else "Student edition"
    config.latex_elements["maketitle"] = rf"\date{{{edition}}}\sphinxmaketitle"


def _adapt_notebook(app: Sphinx, docname: str, source: list[str]) -> None:
    if Path(app.env.doc2path(docname)).suffix != ".ipynb":
        return
    notebook = json.loads(source[0])
    hidden = _LAB_ONLY if app.config.with_solutions else _LAB_ONLY | {"solution"}
    cells = [cell for cell in notebook["cells"] if not hidden & _tags(cell)]
    notebook["cells"] = _with_targets(_fold_solutions(_attach_captions(cells)))
    for number, cell in enumerate(notebook["cells"]):
        cell["id"] = f"cell{number}"
    source[0] = json.dumps(notebook)


def _attach_captions(cells: list[Cell]) -> list[Cell]:
    """Make a figure of each picture and the caption cell after it."""
    kept: list[Cell] = []
    for cell in cells:
        text = "".join(cell["source"])
        if kept and "alt" in kept[-1]["metadata"] and _CAPTION.match(text):
            metadata = kept[-1]["metadata"]
            metadata["mystnb"] = {"image": {"alt": metadata["alt"]}, "figure": {"caption": text}}
        else:
            kept.append(cell)
    return kept


def _fold_solutions(cells: list[Cell]) -> list[Cell]:
    """Wrap each run of solution cells in HTML that folds it. LaTeX ignores the wrapping."""
    result, folding = [], False
    for cell in [*cells, _markdown("")]:
        if folding != ("solution" in _tags(cell)):
            folding = not folding
            opening = '<details class="solution"><summary>Show the solution</summary>'
            result.append(_markdown(opening if folding else "</details>"))
        result.append(cell)
    return result


def _with_targets(cells: list[Cell]) -> list[Cell]:
    """Let other pages link to a labelled cell."""
    result = []
    for cell in cells:
        if label := cell["metadata"].get("label"):
            result.append(_markdown(f"({label})="))
        result.append(cell)
    return result


def _allow_equation_tags(app: Sphinx, doctree: nodes.document, docname: str) -> None:
    """Sphinx puts display maths in a `split` environment, where LaTeX forbids \\tag."""
    for block in doctree.findall(nodes.math_block):
        if r"\tag" in block.astext() and not block.get("nowrap"):
            latex = rf"\begin{{equation*}}{block.astext().strip()}\end{{equation*}}"
            block.children = []
            block += nodes.Text(latex)
            block["nowrap"] = True


def _fit_tables(app: Sphinx, doctree: nodes.document, docname: str) -> None:
    """Share the PDF's width by what each column holds, and let a long table break across pages."""
    if app.builder.format != "latex":
        return
    for table in doctree.findall(nodes.table):
        rows = list(table.findall(nodes.row))
        table["classes"] = ["colwidths-given", *["longtable"] * (len(rows) > 10)]
        for index, column in enumerate(table.findall(nodes.colspec)):
            column["colwidth"] = 4 + min(max(len(row[index].astext()) for row in rows), 32)


def _tags(cell: Cell) -> set[str]:
    return set(cell["metadata"].get("tags", []))


def _markdown(text: str) -> Cell:
    return {"cell_type": "markdown", "metadata": {}, "source": text}
