"""Programs that were written against the release keep working."""

import runpy

from conftest import beside_tests

STORED = beside_tests("tests", "stored")


def test_every_public_item_is_still_there():
    released = (STORED / "ed8db7f" / "items" / "python.txt").read_text().splitlines()
    today = set(runpy.run_path(str(STORED / "python_items.py"))["items"]())
    assert len(released) > 100
    assert [item for item in released if item not in today] == []
