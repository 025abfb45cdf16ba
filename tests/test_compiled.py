import os
import shutil
import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest

import splinefit
from splinefit.compiled import in_parallel

MIDPOINT = "import splinefit as sf; print(sf.Curve([(0, 0), (2, 4)], [0, 0, 1, 1], 1)(0.5))"
pytestmark = pytest.mark.slow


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


@pytest.mark.skipif(sys.platform != "linux", reason="The user's cache is found differently.")
def test_a_cache_that_cannot_be_written_is_still_read(package):
    """As in an image, whose files may also have other times. Root could write anywhere."""
    assert "compiling" in notices(package)
    os.utime(package / "bspline/basis.py", (0, 0))
    deny = (
        "import tempfile as t; real = t.TemporaryFile\n"
        "t.TemporaryFile = lambda dir: open('/') if '__pycache__' in dir else real(dir=dir)\n"
    )
    for user_cache in (package / "py.typed", package.parent / "cache"):
        assert run(package, deny + MIDPOINT, XDG_CACHE_HOME=str(user_cache)).stderr == ""


@pytest.mark.skipif(sys.platform == "win32", reason="It has no such locks.")
def test_processes_that_start_together_compile_a_kernel_once(package):
    with ThreadPoolExecutor(3) as threads:
        said = list(threads.map(notices, [package] * 3))
    assert sum("compiling" in own for own in said) == 1


def test_another_process_compiles_a_kernel_that_is_expected(package):
    (package / "probe.py").write_text(
        "from splinefit.compiled import kernel\n@kernel\ndef twice(x):\n    return 2 * x\n"
        "def rehearse():\n    twice(0.0)\n"
    )
    program = """
import threading, splinefit.compiled as compiled, splinefit.probe as probe
compiled.CORES = 2
compiled.compile_aside(probe.twice, probe.rehearse)
[thread.join() for thread in threading.enumerate()[1:]]
print(probe.twice(1.5))"""
    done = run(package, program)
    assert (done.stdout.strip(), done.stderr) == ("3.0", "")


def test_compile_reaches_every_kernel_with_all_types_that_any_test_has_cached():
    program = """
import importlib, re
from splinefit.cli.commands.compile import _jobs
from splinefit.kernel_cache import KERNELS, ROOT
for job in _jobs():
    job()
for file in ROOT.glob("splinefit/**/*.py"):
    if re.search("import .*kernel", file.read_text("utf-8")):
        importlib.import_module(".".join(file.relative_to(ROOT).with_suffix("").parts))
for kernel in KERNELS:
    cached = {key[0] for key in kernel._cache._cache_file._load_index()}
    if not cached or cached != set(kernel.signatures):
        print(kernel.py_func, cached)
"""
    done = run(Path(splinefit.__file__).parent, program, **os.environ)
    assert done.stdout == ""


def test_compile_fails_at_once_where_nothing_can_be_saved(package):
    program = "from splinefit.cli import main; main(['compile'])"
    with pytest.raises(subprocess.CalledProcessError) as failure:
        run(package, program, NUMBA_CACHE_DIR=str(package / "py.typed"))
    assert failure.value.returncode == 2
    assert "py.typed cannot be written" in failure.value.stderr
    assert not list(package.rglob("*.nbc"))


def test_parallel_work_keeps_its_order_nests_and_passes_errors_on():
    def inner(row):
        threading.Event().wait(0.001)
        return in_parallel(lambda column: 10 * row + column, range(3))

    assert in_parallel(inner, range(8)) == [[10 * r + c for c in range(3)] for r in range(8)]
    with pytest.raises(ZeroDivisionError):
        in_parallel(lambda number: 1 / number, [3, 2, 1, 0, 4])
