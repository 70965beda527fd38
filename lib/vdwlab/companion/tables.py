"""Tables as a notebook shows them: whole, and with no more digits than every machine agrees on."""

import re
from collections.abc import Mapping, Sequence
from html import escape
from math import floor, isnan, log10
from typing import Any

import pandas as pd

MARKS = {"reproduced": "", "approximate": " ≈", "erratum": " ✗", "unexplained": " ?"}
LEGEND = "≈ approximate, ? unexplained, ✗ the printed number is wrong; the rest is reproduced"
_CELL = re.compile(r"<(t[dh])((?: [^>]*)?)>(.*?)</\1>", re.DOTALL)
_WORD = re.compile(r"[^\W\d_]{2}")  # two letters in a row, which no number has


class Table:
    """A frame of text under a caption."""

    def __init__(self, cells: pd.DataFrame, caption: str) -> None:
        self._cells, self._caption = cells, caption

    def __repr__(self) -> str:
        return f"{self._caption}\n{self._cells.to_string(index=self._has_labels)}"

    def _repr_html_(self) -> str:
        with pd.option_context("display.max_colwidth", None):
            # The two classes keep MathJax away from a dollar sign in a user's text.
            html = self._cells.to_html(border=0, classes="tex2jax_ignore mathjax_ignore", index=self._has_labels)
        html = _with_text_on_the_left(html)
        for verdict, mark in MARKS.items():
            if mark:
                html = html.replace(f"{mark}</td>", f' <b class="{verdict}" title="{verdict}">{mark.strip()}</b></td>')
        return f"{caption_html(self._caption)}\n{html}"

    @property
    def _has_labels(self) -> bool:
        return not isinstance(self._cells.index, pd.RangeIndex)


def _with_text_on_the_left(html: str) -> str:
    """JupyterLab aligns every cell to the right, which suits numbers alone. A column with words goes to the left."""
    rows = [_CELL.findall(row) for row in html.split("<tr")]
    width = max(len(row) for row in rows)
    body = [_CELL.findall(row) for row in html.partition("<tbody>")[2].split("<tr")]
    # Columns are counted from the right, since a label that spans several rows leaves the later ones short.
    with_words = {place for row in body for place, (_, _, text) in enumerate(reversed(row)) if _WORD.search(text)}

    def aligned(row: str) -> str:
        count = len(_CELL.findall(row))
        if count < width and "colspan" in row:  # the headings of groups of columns
            return row
        places = iter(range(count - 1, -1, -1))

        def cell(found: re.Match[str]) -> str:
            tag, attributes, text = found.groups()
            style = ' style="text-align:left"' if next(places) in with_words else ""
            return f"<{tag}{attributes}{style}>{text}</{tag}>"

        return _CELL.sub(cell, row)

    return "<tr".join(map(aligned, html.split("<tr")))


def caption_html(caption: str) -> str:
    return f'<p class="caption tex2jax_ignore mathjax_ignore"><em>{escape(caption)}</em></p>'


def formatted(frame: pd.DataFrame, digits: int | str) -> pd.DataFrame:
    """`digits` is a count of significant digits, or a format such as "+.1f"."""

    def cell(value: Any) -> str:
        if value is None or (isinstance(value, float) and isnan(value)):
            return "–"
        if not isinstance(value, float):
            return str(value)
        text = significant(value, digits) if isinstance(digits, int) else format(value, digits.replace("+", "+z"))
        return text.replace("-", "−")

    return frame.astype(object).map(cell)


def significant(value: float, digits: int) -> str:
    rounded = float(f"{value:.{digits}g}")
    if rounded == 0:
        return "0"
    exponent = floor(log10(abs(rounded)))
    return f"{rounded:.{max(digits - 1 - exponent, 0)}f}" if -4 <= exponent < 6 else _exponential(rounded, digits - 1)


def comparison(rows: pd.DataFrame, quoted: Sequence[Mapping[str, str]] = ()) -> pd.DataFrame:
    """Ledger rows in the shape of their table: printed beside computed, which has one digit more, then quoted."""
    # An erratum's mark stands by the number that is wrong, and the others by ours.
    marks, is_erratum = rows["verdict"].map(MARKS), rows["verdict"] == "erratum"
    computed = pd.Series(map(like_printed, rows["printed"], rows["computed"]), index=rows.index)
    columns = {
        "printed": rows["printed"] + marks.where(is_erratum, ""),
        "computed": computed + marks.mask(is_erratum, ""),
    }
    return in_its_shape(pd.DataFrame(columns).set_axis(rows["entry"].to_numpy()), quoted)


def in_its_shape(cells: pd.DataFrame, quoted: Sequence[Mapping[str, str]] = ()) -> pd.DataFrame:
    """Texts by entry, and what is quoted beside them. Entries that read "row: column" are laid out as a grid."""
    cells = cells.copy()
    for other in quoted:
        cells.loc[other["entry"], other["source"]] = other["value"]
    cells = cells.fillna("").map(lambda text: text.replace("-", "−"))
    if not cells.index.str.contains(": ").all():
        return cells
    cells.index = pd.MultiIndex.from_tuples([tuple(entry.split(": ", 1)) for entry in cells.index])
    row_order, column_order = (cells.index.unique(level) for level in (0, 1))
    columns = pd.MultiIndex.from_product([column_order, cells.columns])
    wide = cells.unstack().swaplevel(axis=1).reindex(index=row_order, columns=columns).fillna("")
    return wide.loc[:, (wide != "").any()]


def as_csv(frame: pd.DataFrame) -> str:
    """Text that a spreadsheet would run as a formula gets an apostrophe in front."""

    def inert(value: Any) -> Any:
        is_formula = isinstance(value, str) and value.lstrip().startswith(("=", "+", "-", "@"))
        return f"'{value}" if is_formula and not _is_number(value) else value

    safe = frame.map(inert).rename(columns=inert)
    if labelled := not isinstance(frame.index, pd.RangeIndex):
        safe = safe.rename(index=inert)
    return str(safe.to_csv(index=labelled, float_format="%.10g", lineterminator="\n"))


def like_printed(printed: str, value: float) -> str:
    """A value in the form of a printed number, with one digit more."""
    if isnan(value):
        return "–"
    mantissa, _, exponent = printed.partition("e")
    decimals = len(mantissa.partition(".")[2]) + 1
    return f"{value / 10 ** int(exponent or 0):.{decimals}f}" + (f"e{exponent}" if exponent else "")


def _exponential(value: float, decimals: int) -> str:
    mantissa, exponent = f"{value:.{decimals}e}".split("e")
    return f"{mantissa}e{int(exponent)}"


def _is_number(text: str) -> bool:
    try:
        float(text)
    except ValueError:
        return False
    return True
