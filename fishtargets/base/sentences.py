"""The words of each warning and note, by its code. Braces name its facts."""

_SHEETS = {
    "only_a_name": "{stocks}: only a name, but counted as a stock.",
    "read_as_today": "Column {header} was read as today's state, not as a target.",
    "unknown_model": (
        "{model} is not a growth model known here, so the {used} curve was used. For a "
        "Pella-Tomlinson curve, give its B_MSY/B0 as msy_depletion."
    ),
    "unreadable_unused_column": "{problem} (The column was not needed, and was left out.)",
    "columns_not_used": "The {method} method does not use {columns:or}.",
    "status_needs_costs": (
        "The stocks' status was not used, and these targets are generic. For advice from status, "
        "with next year's catches, give current_cost_share: effort costs over net revenue today. "
        "A range such as 0.6..0.9 will do."
    ),
}

_FISHERY_METHOD = {
    "assumes_equilibrium": (
        "This answer takes today to be an equilibrium. It is wrong for a stock that is rebuilding "
        "or falling: give both biomass and F, for the assessment method."
    ),
    "assumes_exact": (
        "Numbers and the {model} growth curve are taken as exact. Intervals and chances cover "
        "only the ranges, levels and blanks on the sheet, so the real risk is greater."
    ),
    "biomass_from_f": (
        "{stocks}: today's biomass was inferred from F/F_MSY, as if the stock had settled at that "
        "rate. A depleted stock that is now lightly fished will look healthy. Add current_ratio "
        "or current_depletion."
    ),
    "state_from_levels": (
        "{stocks}: today's biomass was inferred from growth and catchability, beside the stocks "
        "whose state is given."
    ),
    "state_guessed": (
        "{stocks}: with neither a state nor a catchability, today's depletion is little more than "
        "a guess, and caution about it may set the effort. Give a range for current_depletion, "
        "however wide."
    ),
    "levels_imply_collapse": (
        "{stocks}: beside the stocks whose state is given, growth and catchability put today's "
        "depletion below {depletion}, which weighs heavily on the advice. Check the levels, or "
        "give a range for current_depletion."
    ),
    "states_disagree": (
        "{stocks}: today's state cannot hold together with the growth and catchability of these "
        "stocks under one effort. Today's state was used."
    ),
    "catch_contradicts_equilibrium": (
        "{stocks}: the catch is not the one that would hold the stock at today's biomass, so this "
        "answer, which assumes that it is, may be far out. Use the assessment method, with "
        "current_cost_share."
    ),
    "revenue_invented": (
        "With no revenue, revenue share, or catch and price, each stock's revenue was invented. "
        "The most profitable effort is rough, and no stock is named to manage."
    ),
}

_ASSESSMENT_METHOD = {
    "unassessed": (
        "{stocks}: no assessment, so biomass and F are inferred from the other stocks, life "
        "history and the spread of real stocks. They are guesses, and marked ~."
    ),
    "biomass_inferred": (
        "{stocks}: no biomass against a reference point, so it is inferred from F and the spread "
        "of real stocks. It is a guess, and marked ~."
    ),
    "f_inferred": (
        "{stocks}: no F, so it is inferred from biomass and the spread of real stocks. It is a "
        "guess, and marked ~."
    ),
    "f_from_catch": "{stocks}: F is the catch over the biomass, taken to be in one unit.",
    "f_msy_inferred": (
        "{stocks}: F_MSY is inferred, from life history where given, so F/F_MSY is rough."
    ),
    "catch_from_f": (
        "{stocks}: today's catch is taken as F times biomass, in the unit of biomass. That is "
        "rough where biomass is spawners alone: give the catch before setting a TAC."
    ),
    "catch_not_comparable": (
        "{stocks}: catch and biomass do not seem to be in one unit, so F was not taken from them."
    ),
    "f_not_a_rate": (
        "{stocks}: F_MSY seems to be a percentage, an index or just 1, and not a rate a year, so "
        "only F/F_MSY was used. It must be in proportion to effort, which 1 - SPR is not."
    ),
    "b_msy_from_trigger": "B_MSY is inferred for {stocks}, as about {multiple} times {point}.",
    "limit_is_a_guess": (
        "{stocks}: B0 is not known, so a limit in B/B0 is rough. Give b_lim or limit_ratio for "
        "the limit that applies."
    ),
    "speed_is_a_guess": (
        "{stocks}: with no F_MSY, growth, max_age or natural_mortality, the pace of change and "
        "any rebuilding time are those of a typical stock."
    ),
    "may_be_elasmobranch": (
        "{stocks}: taken as bony fish. For a shark, skate or ray, whose F_MSY is about half as "
        "high, put yes in an elasmobranch column."
    ),
    "held_down": (
        "{stocks}: collapsed although lightly fished, so something else may hold it down. No "
        "recovery is forecast or counted in profit, and effort may not rise. Its target and safety "
        "hold only if it recovers. If F was cut only lately, put yes in a recovering column."
    ),
    "recovery_not_banked": (
        "{stocks}: far below the biomass that today's F would allow. Its recovery is in doubt, so "
        "is not counted in profit, and effort may not rise. If F was cut only lately, put yes in a "
        "recovering column."
    ),
    "check_biomass_unit": (
        "{stocks}: biomass is under 1% of its reference point. Check that they are in one unit."
    ),
    "check_price_unit": (
        "{stocks}: the price is over {times} times another stock's. Check that all are in one unit."
    ),
    "limit_above_b_msy": (
        "{stocks}: the limit is above B_MSY. It was read as B/B0; for B/B_MSY, use limit_ratio."
    ),
    "limit_ratio_unused": "limit_ratio was not used, as every stock has a limit of its own.",
    "target_above_f_msy": (
        "{stocks}: the target F is above F_MSY, which pays for the fishery as a whole. If your "
        "rules forbid that, raise the limit."
    ),
    "effort_too_slow": "{stocks}: not rebuilt in the time allowed, at the effort asked about.",
    "recovery_banked": (
        "{stocks}: far below the biomass that today's F would allow, so fishing may not be what "
        "holds it down. This exact answer counts on its full recovery."
    ),
    "revenue_inferred": (
        "{stocks}: no revenue, or no catch and price, so revenue is inferred from the others'."
    ),
    "revenue_and_price_mixed": (
        "{stocks}: revenue is catch times price, which must be in the money of the revenue "
        "column. That gives {share:.1%} of the fishery's revenue."
    ),
    "shares_scaled": (
        "The shares leave {share:.0%} of revenue to other species. They are taken to respond to "
        "fishing as the listed stocks do, and have no limit."
    ),
    "usual_net_share": (
        "With no net_revenue_share, crew and marketing were taken to leave {share:.1%} of "
        "revenue, as in the generic fisheries."
    ),
    "cost_share_assumed": (
        "The cost share of {cost_share} is assumed, not surveyed, and the advice depends on it."
    ),
    "cost_share_implied": (
        "That cost share at the optimum implies about {share:.0%} today. If yours is a survey's "
        "figure, it belongs in current_cost_share."
    ),
    "exact_assessment": (
        "Numbers and growth curves are taken as exact, with no error in the assessments and no "
        "good or bad years. The real risk is greater, and real stocks rebuild more slowly."
    ),
    "operating_model_from_status": (
        "The stocks start from today's status, with its assessment error, and move at the pace of "
        "real stocks. Each keeps its central B_MSY and shape."
    ),
    "safety_out_of_reach": (
        "No effort meets the safety of {safety:.0%}. Even with no fishing, the chance that every "
        "stock settles above its limit is {best:chance}, as the limit may lie above unfished "
        "biomass for {stocks}. This advice is the nearest that can be had."
    ),
    "effort_unsafe": (
        "The effort asked about is not safe: the chance that every stock settles above its limit "
        "is {chance:chance}, against the {safety:.0%} asked for."
    ),
    "rebuilding_too_slow": (
        "{stocks}: cannot be rebuilt in the time allowed. This advice cuts effort as far and as "
        "fast as it may, which is the best that can be done."
    ),
    "rebuilding_out_of_reach": (
        "{stocks}: would take over {years} years to rebuild even with no fishing, so no date is "
        "set. Effort may not rise meanwhile."
    ),
}

SENTENCES = {**_SHEETS, **_FISHERY_METHOD, **_ASSESSMENT_METHOD}
