"""The settings of dynamic solves, from options or a TOML file."""

from collections.abc import Mapping

from fishtargets.base.errors import bad_input, must_be, quote
from fishtargets.model.optimise.path import Scenario
from fishtargets.tables.formats.toml import read_toml

MOST_SCENARIOS = 50


def read_scenarios(dynamic: object, **keywords: object) -> dict[str, Scenario]:
    """By name. `dynamic` is a flag, a mapping or a file. Keywords that are None were not given."""
    stated = {name: value for name, value in keywords.items() if value is not None}
    if isinstance(dynamic, Mapping):
        return {"": Scenario.from_mapping({**dynamic, **stated}, "dynamic")}
    if isinstance(dynamic, bool):
        return {"": Scenario.from_mapping(stated, "dynamic")} if dynamic or stated else {}
    if stated:
        raise bad_input(
            "conflict", f"put {', '.join(stated)} in the scenarios file, or leave the file out"
        )
    shared = read_toml("dynamic", dynamic)  # type: ignore[arg-type]
    if not shared:
        raise bad_input("empty", f"{dynamic} holds no settings", file=str(dynamic))
    named = shared.pop("scenarios", {"": {}})
    if not isinstance(named, dict) or not 1 <= len(named) <= MOST_SCENARIOS:
        raise must_be("scenarios", f"1 to {MOST_SCENARIOS} tables of settings", named).at(dynamic)
    return {
        name: Scenario.from_mapping(
            shared | own if isinstance(own, dict) else own, f"{dynamic}, scenario {quote(name)}"
        )
        for name, own in named.items()
    }
