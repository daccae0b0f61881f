"""What the service takes and gives, for validation and for its OpenAPI description."""

from collections.abc import Iterable
from typing import Any, Literal

from pydantic import (
    BaseModel,
    ConfigDict,
    Field,
    StrictBool,
    StrictFloat,
    StrictInt,
    StrictStr,
    create_model,
)

from fishtargets.advice.results import AssessedAdvice, FisheryAdvice
from fishtargets.base.columns import QUANTITIES
from fishtargets.base.vocabulary import (
    DEFAULT_LIMIT,
    DEFAULT_SAFETY,
    DEFAULT_YEARS,
    INPUTS,
    REALISTIC_ONLY,
)
from fishtargets.reports.headings import in_words

MOST_STOCKS, MOST_FISHERIES = 500, 20
LOOKUP_INPUTS = (*REALISTIC_ONLY, *INPUTS, "max_age")

_Number = StrictStr | StrictInt | StrictFloat
_Value = _Number | dict[StrictStr, StrictFloat] | None
_CELL = "A level, a number, a range such as 0.1..0.2, or weights such as low:0.5 high:0.5."


class _Options(BaseModel):
    model_config = ConfigDict(extra="forbid")
    model: str = Field("fox", description="fox or schaefer")
    limit: _Number = Field(DEFAULT_LIMIT, description="The lowest allowed B/B0.")


def _cells(names: Iterable[str], kind: Any) -> dict[str, Any]:
    return {
        name: (
            kind | StrictBool if QUANTITIES[name].yes_or_no else kind,
            Field(None, description=f"{QUANTITIES[name].help} {_CELL}"),
        )
        for name in names
    }


LookupQuery = create_model("LookupQuery", __base__=_Options, **_cells(LOOKUP_INPUTS, str | None))
LookupBody = create_model("LookupBody", __base__=_Options, **_cells(LOOKUP_INPUTS, _Value))
Stock = create_model(
    "Stock",
    __config__=ConfigDict(extra="forbid"),
    stock=(str, Field(min_length=1, max_length=200)),
    fishery=(str | None, Field(None, max_length=200)),
    **_cells(QUANTITIES, _Value),
)


class AdviseBody(_Options):
    stocks: list[Stock] = Field(min_length=1, max_length=MOST_STOCKS)  # type: ignore[valid-type]
    method: str = Field("auto", description="auto, network, fishery or assessment")
    safety: _Number = DEFAULT_SAFETY
    optimum_cost_share: _Value = None
    current_cost_share: _Value = None
    seed: StrictInt = 0
    exact: StrictBool = False
    effort: _Number | None = None
    years: StrictInt = DEFAULT_YEARS
    rebuild_years: StrictInt | None = None
    yearly_change: _Number | None = None
    limit_ratio: _Number | None = None
    discount_rate: _Number | None = None
    stock_elasticity: _Value = None
    price_flexibility: _Value = None
    history: list[dict[StrictStr, _Number | None]] | None = None


class Fault(BaseModel):
    field: str
    message: str
    code: str
    facts: dict[str, Any]


class Faults(BaseModel):
    errors: list[Fault]


def _figures(names: str, kind: Any, default: Any) -> dict[str, Any]:
    keys = names.split()
    return {key: (kind, Field(default, description=in_words(key, keys))) for key in keys}


_AND_MORE = ConfigDict(extra="allow")
AdvisedStock = create_model(
    "AdvisedStock",
    __config__=_AND_MORE,
    __doc__="Each method adds its own figures. Those of another method are absent or null.",
    stock=(str, ...),
    fishery=(str | None, None),
    method=(str, Field(description="network, fishery or assessment")),
    target_raised=(bool, Field(description=in_words("target_raised"))),
    probabilities=(list[float], Field(description="Over the bins between ratio_edges.")),
    **_figures(
        "target_ratio target_depletion ratio_mean ratio_sd ratio_lower ratio_upper depletion_mean "
        "depletion_lower depletion_upper limit p_below_limit default_ratio default_depletion",
        float,
        ...,
    ),
    **_figures(
        "catch_advice catch_advice_lower catch_advice_upper target_biomass target_f target_f_fmsy "
        "p_below_limit_at_target current_ratio current_depletion current_f_fmsy rebuild_years "
        "risk f_ratio_mean f_ratio_lower f_ratio_upper effort_mean effort_lower effort_upper",
        float | None,
        None,
    ),
)
StockYear = create_model(
    "StockYear",
    __config__=_AND_MORE,
    stock=(str, ...),
    year=(int, Field(description="0 is today.")),
    **_figures("ratio ratio_lower ratio_upper p_above_limit biomass catch", float | None, ...),
)


class Notice(BaseModel):
    level: Literal["warning", "note"]
    code: str
    facts: dict[str, Any]
    text: str


class Advised(BaseModel):
    model_config = ConfigDict(extra="forbid")
    method: Literal["network", "fishery", "assessment", "mixed"]
    model: str
    stocks: list[AdvisedStock]  # type: ignore[valid-type]
    fisheries: list[AssessedAdvice | FisheryAdvice]
    paths: list[StockYear]  # type: ignore[valid-type]
    fleets: list[dict[str, Any]]
    quotas: list[dict[str, Any]]
    costs: dict[str, Any] | None
    ratio_edges: list[float]
    summary: dict[str, str]
    warnings: list[str]
    notes: list[str]
    notices: list[Notice]
    provenance: dict[str, Any]
