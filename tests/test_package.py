import shutil
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).parent.parent
PROGRAM = """
import sys
sys.path.insert(0, sys.argv[1])
import cachelib
from cachelib.schemes import finite_field
assert cachelib.__file__.startswith(sys.argv[1])
net = cachelib.Network(3, 2, 3, 1)
print(finite_field.symmetric_rate(net, [[1, 1j, 1 + 1j], [2, -1, 0.5j]], 20))
"""


def test_a_wheel_computes_rates_outside_the_checkout(tmp_path):
    source = tmp_path / "source"
    shutil.copytree(ROOT / "cachelib", source / "cachelib")
    for name in ("pyproject.toml", "README.md", "LICENSE"):
        shutil.copy(ROOT / name, source)
    pip = [sys.executable, "-m", "pip", "wheel", "--quiet", "--no-deps", str(source)]
    subprocess.run(pip, cwd=tmp_path, check=True)
    (wheel,) = tmp_path.glob("coded_caching_book-*.whl")
    rate = subprocess.check_output([sys.executable, "-c", PROGRAM, wheel], cwd=tmp_path)
    assert float(rate) == pytest.approx(8.58582, abs=1e-5)
