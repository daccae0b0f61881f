import fishtargets


def test_the_findings_are_checked_and_said_to_rest_on_stand_ins():
    checks = fishtargets.validate(only="dowling")
    assert checks.status[checks.name.str.contains("catch rate")].tolist() == ["ok"] * 2
    assert checks.calibrated.tolist() == checks.name.str.contains("settles").tolist()
    assert "failed" not in set(checks.status)
    assert checks.note.str.contains("stand-in").all()
