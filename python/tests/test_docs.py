"""Runs the Python examples in the documentation."""

import doctest
import re
from pathlib import Path

import pytest
import sage.all__sagemath_combinat
import sage.all__sagemath_modules  # noqa: F401
from sage.algebras.free_algebra import FreeAlgebra
from sage.rings.rational_field import QQ


@pytest.mark.parametrize("page", ["README.md", "docs/python.md"])
def test_the_examples_give_the_output_shown(page):
    text = (Path(__file__).parents[2] / page).read_text(encoding="utf-8")
    examples = "\n".join(re.findall(r"```pycon\n(.*?)```", text, re.DOTALL))
    known = {"FreeAlgebra": FreeAlgebra, "QQ": QQ}
    test = doctest.DocTestParser().get_doctest(examples, known, page, page, 0)
    failed, attempted = doctest.DocTestRunner().run(test)
    assert attempted > 0 and failed == 0
