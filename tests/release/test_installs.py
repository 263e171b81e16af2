"""lamblib as users install it, each way in a clean environment. Run `make test-all`."""

import subprocess
import sys
import venv
import zipfile

import pytest
from checks import ROOT

USE = """
import lamblib
from lamblib.figures import Panel, explore
explore({"a": Panel(x="x", y="y", xlim=(0, 1), ylim=(0, 1))}, slider="s")._repr_html_()
print(lamblib.__file__)
print(lamblib.propagate(0.9, "1e500", size=30_000))
print(lamblib.survival(0.3, 10, rng=1).value)
"""


def wheel(folder):
    subprocess.run(
        [sys.executable, "-m", "pip", "wheel", "-q", "--no-deps", "-w", folder, ROOT], check=True
    )
    return next(folder.glob("lamblib-*.whl"))


def git(folder):
    return f"git+{ROOT.as_uri()}"


def student_zip(folder):
    with zipfile.ZipFile(ROOT / "_build" / "handouts" / "student-notebooks.zip") as archive:
        archive.extractall(folder)
    return folder / "lamb-notebooks"


@pytest.mark.parametrize("source", [wheel, git, student_zip])
def test_it_installs_and_runs_outside_the_checkout(source, tmp_path):
    venv.create(tmp_path / "env", with_pip=True)
    python = tmp_path / "env" / "bin" / "python"
    install = [
        python,
        "-m",
        "pip",
        "install",
        "-q",
        "--no-compile",
        "-c",
        ROOT / "constraints.txt",
        source(tmp_path),
    ]
    subprocess.run(install, check=True, cwd=tmp_path)
    output = subprocess.check_output([python, "-I", "-c", USE], cwd=tmp_path, text=True)
    location, propagated, sampled = output.splitlines()
    assert location.startswith(str(tmp_path / "env"))
    assert propagated == "3.7e-545"
    assert float(sampled) == pytest.approx(0.4187, rel=0.04)  # four times its rtol
