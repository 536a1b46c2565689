"""Ages as people label them."""

import fishstock


def test_ages_in_months_are_not_passed_off_as_years():
    ages = {"weight": [1, 2, 3, 4], "maturity": [0, 0.5, 1, 1]}
    for header, expected in (("age (months)", True), ("age (years)", False)):
        found = fishstock.sustainable_yield({header: [1, 2, 3, 4], **ages}, natural_mortality=0.2)
        assert any("per month" in text for text in found["warnings"]) is expected
