"""Reading a schedule of duties: a row of names, and then one duty a row."""

from collections.abc import Iterator
from dataclasses import dataclass

from catalog.selection.given import did_you_mean, folded
from catalog.selection.options import HELP
from pipeline.ingest.cells import Cell, Grid, cell_at, cell_text
from pipeline.ingest.headers import NO_UNIT, parse_header, split_header
from pipeline.ingest.numbers import decimal_marks, digits_value, is_missing, split_number
from schemas.errors import InputError

TAG = "tag"
_NAMES = {folded(name): name for name in HELP} | {
    **dict.fromkeys(("tag", "tagno", "item", "itemno", "ref", "reference", "id", "name"), TAG),
    **dict.fromkeys(("q", "capacity", "flowrate", "dutyflow", "ratedflow"), "flow"),
    **dict.fromkeys(
        ("h", "tdh", "dutyhead", "ratedhead", "pressure", "differentialpressure"), "head"
    ),
    **dict.fromkeys(("sg", "specificgravity", "relativedensity"), "density"),
    **dict.fromkeys(("npsh", "npshavailable"), "npsha"),
    "vaporpressure": "vapour_pressure",
    "static": "static_head",
    "pipes": "pipe",
}
_BY_GRAVITY = ("sg", "specificgravity", "relativedensity")
# Columns that test files have too, and whose many spellings their reader knows.
_SHARED = ("flow", "head", "temperature", "density", "viscosity", "speed", "series")
_TEXTS = (TAG, "series", "profile", "pipe", "suction_pipe", "rules")
HEADER_ROWS = 20


@dataclass(frozen=True)
class Heading:
    text: str
    # None for a column that is only carried along.
    option: str | None
    unit: str = ""


def read_heading(text: str) -> Heading:
    name, unit = split_header(text)
    unit = "" if unit.casefold() in NO_UNIT else unit
    if option := _NAMES.get(folded(name)):
        return Heading(text, option, "sg" if folded(name) in _BY_GRAVITY else unit)
    header = parse_header(text)
    if header.column in _SHARED and not header.guess and "static" not in text.casefold():
        return Heading(
            text, header.column, header.unit.name if header.unit else header.odd_unit or ""
        )
    # As in npsha_m or "static head ft".
    words = name.replace("_", " ").split()
    for cut in range(len(words) - 1, 0, -1) if not unit else ():
        option, rest = _NAMES.get(folded("".join(words[:cut]))), " ".join(words[cut:])
        if option and option not in _TEXTS and split_number(f"1 {rest}"):
            return Heading(text, option, rest)
    return Heading(text, None)


@dataclass(frozen=True)
class DutyRow:
    sheet: str | None
    number: int
    cells: tuple[tuple[Heading, Cell], ...]
    decimal: str | None
    # It has more cells than there are names, as when a comma splits a number.
    overlong: bool

    @property
    def tag(self) -> str:
        tags = (cell_text(cell) for heading, cell in self.cells if heading.option == TAG)
        return next(tags, "") or f"row {self.number}"

    @property
    def other_cells(self) -> dict[str, Cell]:
        return {heading.text: cell for heading, cell in self.cells if heading.option is None}

    def options(self) -> dict[str, str]:
        if self.overlong:
            raise InputError("the row has more cells than there are column names.")
        return {
            heading.option: self._text(heading, cell)
            for heading, cell in self.cells
            if heading.option and heading.option != TAG and not is_missing(cell)
        }

    def _text(self, heading: Heading, cell: Cell) -> str:
        if heading.option in _TEXTS:
            return cell_text(cell)
        if isinstance(cell, float):
            return f"{cell!r} {heading.unit}".strip() if heading.unit else cell_text(cell)
        text = str(cell)
        if (parts := split_number(text)) is None:
            return text
        try:
            number = digits_value(parts[0], self.decimal)
        except ValueError as error:
            raise InputError(f"{heading.text}: {error}.") from None
        own_unit = text.partition(parts[0])[2].strip() or (parts[1].name if parts[1] else "")
        return f"{number:.15g} {own_unit or heading.unit}".strip()


def read_table(grid: Grid) -> tuple[list[DutyRow], list[str]] | None:
    """The duties and the notes on a sheet, or None if no row of names has a flow in it."""
    for position, cells in enumerate(grid.rows[:HEADER_ROWS]):
        headings = [read_heading(cell_text(cell)) for cell in cells]
        options = [heading.option for heading in headings if heading.option]
        if "flow" in options and not any(isinstance(cell, float) for cell in cells):
            if twice := next((option for option in options if options.count(option) > 1), None):
                names = " and ".join(repr(h.text) for h in headings if h.option == twice)
                raise InputError(f"the columns {names} both give the {twice.replace('_', ' ')}.")
            return _rows(grid, position + 1, headings), list(_unused(headings))
    return None


def _rows(grid: Grid, start: int, headings: list[Heading]) -> list[DutyRow]:
    body = grid.rows[start:]
    numeric = [index for index, h in enumerate(headings) if h.option and h.option not in _TEXTS]
    marks = decimal_marks(cell_at(row, index) for row in body for index in numeric)
    decimal = next(iter(marks)) if len(marks) == 1 else "." if grid.delimiter == "," else None
    return [
        DutyRow(
            grid.sheet,
            number,
            tuple((h, cell_at(row, index)) for index, h in enumerate(headings) if h.text),
            decimal,
            overlong=grid.delimiter is not None and any(row[len(headings) :]),
        )
        for number, row in zip(grid.numbers[start:], body, strict=True)
    ]


def _unused(headings: list[Heading]) -> Iterator[str]:
    names = [name.replace("_", " ") for name in HELP]
    for heading in headings:
        if heading.text and heading.option is None:
            hint = did_you_mean(split_header(heading.text)[0], names, likeness=0.8)
            yield f"The column {heading.text[:60]!r} is copied, but not used.{hint}"
