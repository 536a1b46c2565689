import pytest

from fishstock.compendium.checks import CheckFailed, judge, run_checks
from fishstock.presenting.text import csv_bytes

BLANK = {"item": "text", "cell": "x", "tolerance": "", "pinned": "", "drift": "", "note": ""}


@pytest.mark.parametrize(
    ("record", "computed", "status"),
    [
        ({"printed": "83", "status": "exact"}, 82.5, "exact"),
        ({"printed": "83", "status": "exact"}, 82.49, "changed"),
        ({"printed": "1.110", "status": "exact"}, 1.1106, "changed"),
        ({"printed": "1.244e8", "status": "exact"}, 124_375_564, "exact"),
        ({"printed": "83", "status": "exact"}, None, "changed"),
        ({"printed": "7000", "status": "close", "tolerance": "100"}, 6905, "close"),
        ({"printed": "7000", "status": "close", "tolerance": "100"}, 7000, "exact"),
        ({"printed": "5244", "status": "erratum", "pinned": "5224.16"}, 5224.16, "erratum"),
        ({"printed": "5244", "status": "erratum", "pinned": "5224.16"}, 5225, "changed"),
        ({"printed": "2", "status": "unexplained", "pinned": "1.48", "drift": "0.06"}, 1.51, "unexplained"),
        ({"printed": "2", "status": "unexplained", "pinned": "1.48", "drift": "0.06"}, 1.4, "changed"),
        ({"printed": "<=4", "status": "exact"}, 4.1, "changed"),
        ({"printed": "2", "status": "unprinted"}, None, "unprinted"),
        ({"printed": "83", "status": "calibrated"}, 83.2, "calibrated"),
        ({"printed": "83", "status": "calibrated"}, 84, "changed"),
    ],
)
def test_statuses(record, computed, status):
    assert judge(BLANK | record, computed).status == status


def test_a_changed_status_raises_even_if_it_improves(tmp_path):
    record = BLANK | {"printed": "5244", "status": "erratum", "pinned": "5224.16"}
    (tmp_path / "published.csv").write_bytes(csv_bytes(list(record), [record.values()]))
    with pytest.raises(CheckFailed, match="expected erratum, now exact"):
        run_checks(tmp_path / "published.csv", {("text", "x"): 5244})


@pytest.mark.parametrize(
    ("computed", "from_published", "status"),
    [(55.2, 44.28, "inherited"), (55.2, 44.2, "changed"), (55.3, 44.28, "changed"), (55.2, None, "changed")],
)
def test_an_inherited_value_must_follow_from_the_others_and_keep_its_pin(computed, from_published, status):
    record = BLANK | {"printed": "44.3", "status": "inherited", "pinned": "55.2"}
    assert judge(record, computed, from_published).status == status
