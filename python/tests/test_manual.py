import doctest
import re
from pathlib import Path

import pushfight as pf


def test_the_examples_of_the_manual_print_what_it_says(root, monkeypatch):
    monkeypatch.setenv("MPLBACKEND", "Agg")
    for name in ("docs/python.md", "README.md"):
        blocks = re.findall(r"```pycon\n(.*?)```", (root / name).read_text(), re.DOTALL)
        test = doctest.DocTestParser().get_doctest("\n".join(blocks), {}, name, name, 0)
        failed, attempted = doctest.DocTestRunner().run(test)
        assert attempted and not failed
    assert "<svg" in Path("mates.svg").read_text()


def test_the_manual_names_every_function_and_each_has_a_docstring(root):
    page = (root / "docs/python.md").read_text()
    for name in pf.__all__:
        value = getattr(pf, name)
        assert value.__doc__, name
        assert value.__module__ == "pushfight.results" or re.search(rf"\b{name}\b", page), name
    assert doctest.testmod(pf) == (0, 3)
