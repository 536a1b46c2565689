"""How `removal` finds each sample in a sheet."""

import pandas as pd
import pytest
from pytest import approx

import fishstock
from fishstock import InputError


def by_key(key, name, **given):
    table = fishstock.assess_many(key, name, **given)
    return dict(zip(table["season"], table["estimate"]))


@pytest.mark.usefixtures("among_layouts")
@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("passes_species_in_brackets.csv", [83, 19, 63, 14]),
        ("passes_with_seconds.csv", [83, 63]),
        ("sites_taken_as_notes.csv", [83, 62, 164, 56]),
        ("remark_average.csv", [83, 164, 63]),
        ("unlabelled_total.csv", [83, 164, 63]),
        ("fish_station_id.csv", [22, 20]),
        ("no_fish_row.csv", [22, 20]),
        ("merged_pass.xlsx", [22, 20]),
        ("../tables/serial_number_as_catch.csv", [24, 16]),
    ],
)
@pytest.mark.parametrize("key", ["removal", "ishioka1982"])
def test_every_removal_sample_is_found(key, name, expected):
    assert list(by_key(key, name).values()) == expected


@pytest.mark.usefixtures("among_layouts")
def test_sites_with_one_pass_are_not_pooled_into_a_sample():
    estimates = by_key("removal", "../tables/sites_pooled.csv")
    assert estimates.pop("Ash Beck / grayling") == 42 and pd.isna(list(estimates.values())).all()


@pytest.mark.usefixtures("among_layouts")
def test_a_site_that_is_written_once_is_refused_by_its_row():
    with pytest.raises(InputError, match="row 3, column 'site'"):
        fishstock.removal("site_written_once.csv")


@pytest.mark.usefixtures("among_layouts")
def test_an_area_under_a_spanning_header_gives_the_density():
    assert fishstock.removal("two_row_header_area.csv")["Mouth"]["density"] == approx(63 / 300)
