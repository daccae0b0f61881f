def test_calibrated_figures_are_kept_apart_from_checks(run_json):
    checks = run_json("validate", "--only", "sessf")["checks"]
    assert {check["status"] for check in checks} == {"ok", "differs"}
    fitted = [check for check in checks if check["calibrated"]]
    assert len(fitted) == 13 < len(checks)
    assert all("no validation" in check["note"] for check in fitted)
