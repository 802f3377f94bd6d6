import doctest
from pathlib import Path

import fufcc
import pytest


@pytest.mark.parametrize("page", ["README.md", "docs/python.md"])
def test_the_page_holds(page, pytestconfig, monkeypatch):
    monkeypatch.chdir(pytestconfig.rootpath)
    if not Path(page).exists():
        pytest.skip("this is no checkout")
    failed, attempted = doctest.testfile(page, module_relative=False)
    assert attempted > 0 and failed == 0


def test_the_package_s_own_example_holds():
    assert doctest.testmod(fufcc) == (0, 2)
