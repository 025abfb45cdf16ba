import os
import shutil
import subprocess
import sys
import threading
from pathlib import Path

import pytest

import splinefit
from splinefit.compiled import in_parallel

MIDPOINT = "import splinefit as sf; print(sf.Curve([(0, 0), (2, 4)], [0, 0, 1, 1], 1)(0.5))"


@pytest.fixture
def package(tmp_path):
    source = Path(splinefit.__file__).parent
    ignore = shutil.ignore_patterns("__pycache__")
    return shutil.copytree(source, tmp_path / "splinefit", ignore=ignore)


def run(package, program, **settings):
    environment = {key: value for key, value in os.environ.items() if key != "NUMBA_CACHE_DIR"}
    return subprocess.run(
        [sys.executable, "-c", program],
        cwd=package.parent, env=environment | settings, capture_output=True, text=True, check=True,
    )  # fmt: skip


def notices(package, **settings):
    done = run(package, MIDPOINT, **settings)
    assert done.stdout.strip() == "[1. 2.]"
    return done.stderr


def test_kernels_are_compiled_once_and_again_when_any_of_them_changes(package):
    assert notices(package).count("compiling") == 1
    assert notices(package) == ""
    for imported in ("bspline/basis.py", "limits.py"):  # The second only through another module.
        with (package / imported).open("a") as source:
            source.write("# An upgrade.\n")
        assert "compiling" in notices(package)


@pytest.mark.parametrize(
    ("line", "name"),
    [
        ("from splinefit.elsewhere.number import N", "N"),
        ("from splinefit.elsewhere import (\n    N,\n)", "N"),
        ("from splinefit.elsewhere import number", "number.N"),
    ],
)
def test_a_kernel_sees_a_change_to_a_constant_in_any_folder(package, line, name):
    (package / "elsewhere").mkdir()
    (package / "elsewhere/__init__.py").write_text(
        "from splinefit.elsewhere.number import N" * (name == "N")
    )
    (package / "probe.py").write_text(
        f"from splinefit.compiled import kernel\n{line}\n@kernel\ndef read():\n    return {name}\n"
    )
    for number in ("1", "22"):
        (package / "elsewhere/number.py").write_text(f"N = {number}")
        assert run(package, "import splinefit.probe as p; print(p.read())").stdout.strip() == number


@pytest.mark.skipif(sys.platform == "win32", reason="It has no limit on a file's size.")
def test_a_full_disk_costs_only_the_cache(package):
    limit = "import resource; resource.setrlimit(resource.RLIMIT_FSIZE, (0, 0)); "
    done = run(package, limit + MIDPOINT, PYTHONDONTWRITEBYTECODE="1")
    assert done.stdout.strip() == "[1. 2.]"
    assert done.stderr.count("cannot be saved") == 1


@pytest.mark.skipif(sys.platform != "linux", reason="The user's cache is found differently.")
def test_an_installation_works_where_nothing_can_be_written(package):
    """Files stand in the way of the cache folders, since permissions would not stop root."""
    for source in package.rglob("__init__.py"):
        (source.parent / "__pycache__").touch()
    assert "NUMBA_CACHE_DIR" in notices(package, XDG_CACHE_HOME=str(package / "py.typed"))
    cache = str(package.parent / "cache")
    assert "compiling" in notices(package, XDG_CACHE_HOME=cache)
    assert notices(package, XDG_CACHE_HOME=cache) == ""


def test_parallel_work_keeps_its_order_nests_and_passes_errors_on():
    def inner(row):
        threading.Event().wait(0.001)
        return in_parallel(lambda column: 10 * row + column, range(3))

    assert in_parallel(inner, range(8)) == [[10 * r + c for c in range(3)] for r in range(8)]
    with pytest.raises(ZeroDivisionError):
        in_parallel(lambda number: 1 / number, [3, 2, 1, 0, 4])
