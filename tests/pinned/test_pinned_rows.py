"""Whole rows of `report`, `visit` and `avqi` stay as they were stored. New columns may appear."""

import re

import pytest
from golden_files import GOLDENS, read_golden
from row_cases import ROW_CASES, SAMPLE_NAMES

NUMBER = re.compile(r"-?(0|[1-9]\d*)(\.(?P<decimals>\d+))?")
# These whole numbers are rounded, so another CPU may land on the next one. All others are counts.
ROUNDED_COLUMNS = re.compile(r"(?!sample_rate).*_(hz|db)|severity_estimate.*")


def tolerance(column, decimals):
    """A file has three digits more than a table shows, so this allows a tenth of a table's last digit."""
    if decimals:
        return 100 * 10.0 ** -len(decimals)
    return 1 if ROUNDED_COLUMNS.fullmatch(column) else 0


def agrees(column, stored, cell):
    if cell is None:
        return False
    if (number := NUMBER.fullmatch(stored)) and NUMBER.fullmatch(cell):
        return abs(float(cell) - float(stored)) <= tolerance(column, number["decimals"])
    return cell == stored


def test_there_are_samples():
    assert SAMPLE_NAMES


def test_the_goldens_are_those_of_the_cases():
    stored_names = {f"{path.parent.name}/{path.stem}" for path in GOLDENS.glob("rows/*/*.json")}
    assert stored_names == set(ROW_CASES)


@pytest.mark.parametrize("name", ROW_CASES)
def test_a_row_is_as_stored(name, tmp_path):
    cells = ROW_CASES[name](tmp_path)
    moved = {
        column: {"stored": stored, "now": cells.get(column)}
        for column, stored in read_golden(f"rows/{name}").items()
        if not agrees(column, stored, cells.get(column))
    }
    assert moved == {}
