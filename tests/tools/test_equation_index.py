"""The index from equations to code."""

import nbformat
import pytest

import equation_index as equations
from vdwlab.companion import record
from vdwlab.site import notebooks

INDEX = equations.index()


@pytest.mark.parametrize("key", record.papers())
def test_each_equation_of_a_notebook_has_code_or_is_a_step(key):
    text = "\n".join(cell.source for cell in nbformat.read(notebooks.select([key])[0], as_version=4).cells)
    numbered, steps = set(equations.cited(text)), set(record.paper(key)["steps"])
    assert len(numbered) > 8
    assert numbered - set(INDEX[key]) == steps
    assert "../docs/equations.md#" in text


def test_the_ways_to_cite_an_equation():
    text = r"Eq. 5 and eqs. 7–9, 12 and A9–A10 give $$x \tag{14, 15}$$, for 3 atoms."
    assert equations.cited(text) == ["5", "7", "8", "9", "12", "A9", "A10", "14", "15"]


def test_a_place_is_the_line_of_its_function():
    (place,) = (place for place in INDEX["kirkwood_atoms"]["24"] if place.name)
    line = (equations.LIBRARY / place.file).read_text(encoding="utf-8").splitlines()[place.line - 1]
    assert line.startswith("def excitation_energy(")
    assert "solve" in [place.name for place in INDEX["rpae_noble_gases"]["12"]]  # the machinery names its paper


def test_the_index_points_into_the_papers_files():
    rows = [line for line in equations.page().splitlines() if "](../lib/" in line]
    assert sum("/vdwlab/papers/" in row for row in rows) >= 0.85 * len(rows)


def test_the_page_is_current(checkout):
    assert (checkout / "docs" / "equations.md").read_text(encoding="utf-8") == equations.page()


def test_the_copies_that_jupyterlab_leaves_are_not_indexed(tmp_path, monkeypatch):
    source = (equations.LIBRARY / "papers" / "kirkwood_atoms.py").read_text(encoding="utf-8")
    checkpoints = tmp_path / "papers" / ".ipynb_checkpoints"
    checkpoints.mkdir(parents=True)
    (checkpoints.parent / "kirkwood_atoms.py").write_text(source, encoding="utf-8")
    (checkpoints / "kirkwood_atoms-checkpoint.py").write_text(source, encoding="utf-8")
    monkeypatch.setattr(equations, "LIBRARY", tmp_path)
    files = {place.file for place in equations.index()["kirkwood_atoms"]["24"]}
    assert files == {"papers/kirkwood_atoms.py"}
