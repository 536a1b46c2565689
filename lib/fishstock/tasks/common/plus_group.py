"""Whether the oldest age of a table includes all older fish."""

from fishstock.reading.records import Log


def has_plus_group(marked: bool, stated: bool | None, usual: bool = False) -> bool:
    """What the user stated decides. Failing that, an age that is `marked` as 6+ is one, and any other is as `usual`."""
    return (marked or usual) if stated is None else stated


def warn_if_denied(log: Log, marked: bool, stated: bool | None) -> None:
    """The file and the user may disagree."""
    if marked and stated is False:
        warning = "The last age is marked as a plus group, but `plus_group` is false. Leave that out."
        log.add_warning(warning, "ages.plus_group_denied")
