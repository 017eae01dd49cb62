"""The data sets that ship with the package."""

import re

import numpy as np
import pytest

import asymlearn as al

X = np.arange(6.0)
Y = np.array([1, 5.1, 6.9, 8, 8.6, 8.7])


@pytest.mark.parametrize("name", al.datasets.names())
def test_each_data_set_is_complete_and_credited(name):
    table, description = al.datasets.load(name), al.datasets.describe(name)
    assert len(table) >= 6
    assert table.notna().all(axis=None)
    assert all(f"  {column}: " in description for column in table)
    assert re.search(r"Source: .*\(\d{4}\)", description)
    assert re.search("GPL|BSD|states no licence", description)
