"""What is said of lookups and advice."""

from fishtargets.base.vocabulary import REALISTIC_ONLY

_JUDGED_RANGES = (*REALISTIC_ONLY, "max_age")
_OUT_OF_RANGE = (
    "{input} {value} is outside the training range ({low:number} to {high:number}), and was given "
    "the nearest level. "
)
_PER_EFFORT = "It depends on the unit of effort, so give a level instead."

# Unformatted, so that a sentence takes no more lines than its words.
# fmt: off
ADVISING = {
    # Lookups and bundles
    "growth_out_of_range": _OUT_OF_RANGE + "Growth is a rate a year, such as 0.2.",
    "catchability_out_of_range": _OUT_OF_RANGE + _PER_EFFORT,
    "capacity_out_of_range": _OUT_OF_RANGE + "Capacity is in tonnes.",
    "cost_out_of_range": _OUT_OF_RANGE + _PER_EFFORT,
    "revenue_share_out_of_range": _OUT_OF_RANGE + "Check the share.",
    "price_out_of_range": _OUT_OF_RANGE + "Price is on a scale where the middle level is typical, "
        "so give a level instead.",
    "stock_count_out_of_range": _OUT_OF_RANGE + "The answer is that of the nearest size.",
    **dict.fromkeys([f"{name}_out_of_range" for name in _JUDGED_RANGES], _OUT_OF_RANGE.strip()),
    "cheap_fisheries": "This assumes costs of about 20% of net revenue. At a typical real "
        "{cost_share:.0%} it is {ratio:.2f} B_MSY.",
    "cheap_fisheries_on_sheet": "These targets take costs to be about 20% of net revenue, as in "
        "the report, and the optima average {report:.2f} B_MSY. At a typical real "
        "{cost_share:.0%} today they would average {ratio:.2f}.",
    "dominant_stock": "The report's network has no fishery of one or two stocks, and takes any "
        "share over 20% alike, so it is wrong for a stock that dominates. Give a cost share, for "
        "the realistic network.",
    "looked_up_alone": "Each stock was looked up alone, so the targets may not be reachable "
        "together. With a cost share, and each one's biomass or its status in words, you get one "
        "safe effort and targets that fit it.",
    "sole_stock": "A fishery's only stock is always looked up in the shipped realistic network. "
        "The report's network, retrained or not, cannot tell it from one of many.",
    "age_beside_growth": "Maximum age was not used, as growth is given.",
    "rule_too_coarse": "The rule of thumb is too coarse here: it is above the limit, and the "
        "optimum is below it. Do not quote it.",
    "fishery_values_differ": "a fishery has one {column}, but these differ. Each row kept its "
        "own, and blank rows took the first. If these are several fisheries, add a fishery column.",
    "pressures_one_sided": "the stocks that earn the revenue cannot all be fished harder, or all "
        "more lightly, than themselves. Mark the main ones as about the same.",
    "lookup_columns_unused": "Only lookups use {columns}, and these stocks were advised on "
        "together. For lookups, give --method network.",
    "unlisted_fleets": "fleets that are not listed take {shares}. Their fishing mortality is held "
        "at today's, their catch is part of each TAC, and their profit does not count.",
    "fleets_catch_little": "these fleets take under half of every stock. Check the units. The "
        "effort that suits them best may be far too much for the fishery as a whole.",
    "landings_only": "only landings are given, so discards may be passing for the catch of "
        "unlisted fleets. Give discards, or the stocks' discard_share.",
    "unlisted_fleets_alone_unsafe": "{stocks}: the unlisted fleets alone may take it below its "
        "limit, so the listed ones are cut hard for it. List those fleets too, to share the cut.",
    "beyond_listed_fleets": "{stocks}: may settle below its limit, but no listed fleet catches it. "
        "It is left out of the chance that all stocks are safe.",
    "fleet_price_differs": "the price is over {times} times that in {sheet}, or as far below it. "
        "Check the units.",
    "weak_stock_overfished": "{stocks}: below its limit today, yet next year's F is well above "
        "F_MSY. For a faster cut, allow fewer years to rebuild, or lift any cap on change.",
    "fleets_take_all": "the listed fleets are taken to catch all of {stocks}, as no whole catch is "
        "given.",
    "fleets_catch_more": "in {year} the fleets caught {excesses} than the stocks' own catch, which "
        "may be of another year. Their catches were scaled down to it.",
    "stocks_only_in_fleets": "{stocks}: not among the stocks, so taken as unassessed, with no "
        "limit. Nothing here keeps them safe.",
    "fleets_earn_nothing": "No revenue is given for {fleets}, whose effort is held at today's.",
    "fleets_without_costs": "no costs are given for {fleets}, so the whole fishery's cost share is "
        "used. Which fleet should fish more depends on their own.",
    "fleets_have_own_costs": "Every fleet has its own cost share, so the option was not used.",
    "fleet_costs_assumed": "The fleets' cost shares are assumed, not surveyed, and which fleet "
        "should fish more depends on them.",
    "own_curves_unused": "{stocks}: solve gives every stock the {model} curve, so its own B_MSY/B0 "
        "was not used. Its B/B_MSY and F/F_MSY were kept.",
    "history_not_solved": "{stocks}: the history was not used. To allow for a stock's own "
        "productivity, use advise.",
    "solved_from_status": "Each stock's status is taken as exact, and effort is in multiples of "
        "today's. Revenue is taken to be net of crew and marketing, unless net_revenue_share is "
        "given.",
    "revenue_of_modelled_stock": "not used, as this stock's revenue follows from its catch and "
        "price.",
    "no_dynamics": "{stocks}: with no growth or capacity, the catch follows effort without limit, "
        "and nothing here keeps it safe.",
    "no_dynamics_no_catch": "{stocks}: left out, as it has no growth, and no catch in {table}.",
    "optimum_closes": "The optimum closes {count} of {of} métiers: {metiers}. Effort moves freely "
        "here to whichever earns most. --max-decrease bounds the fall.",
    "optimum_multiplies": "The optimum multiplies the effort of {rises}, which no fleet could do "
        "at today's catch rates and costs. --max-increase bounds the rise.",
    "profit_of": "The profit is that of {fleets} alone. Other métiers keep today's effort.",
    "inputs_unused": "Not used by {network}: {inputs}.",
    "growth_from_age": "Growth was inferred from a maximum age of {age}, as for a bony fish.",
    "growth_from_ages": "growth was inferred from max_age.",
    "read_as_a_level": "{input} {value} was read as the level {level}. For the number, write "
        "{value}.0.",
    "growth_read_as_level": "Growth 1 was read as level 1. For r = 1, write 1.0.",
    "read_as_a_number": "{input} {value} was read as a number; for level {level}, drop the point.",
    "shares_from_catch": "Revenue shares were worked out from catch and price.",
    "todays_shares_unused": "add current_cost_share to make use of today's state. These revenue "
        "shares are today's, and the network needs the optimum's, so they were not used.",
    "shares_above_total": "the shares sum to more than 100%. If these are several fisheries, add a "
        "fishery column.",
    "repeated_stock": "a stock is repeated.",
    "fishery_method_supported": "each stock was looked up alone, with generic costs, so the "
        "targets may not be reachable together. The sheet supports the fishery method, which gives "
        "one safe effort and targets that fit it.",
    "fishery_method_needs_todays_costs": "each stock was looked up alone, with generic costs. "
        "Adding current_cost_share would give one safe effort, and targets that fit it.",
    "fishery_method_needs_costs": "each stock was looked up alone, with generic costs, so the "
        "targets may not be reachable together. Adding optimum_cost_share (effort costs over net "
        "revenue at the optimum; a range such as 0.5..0.8 will do), or current_cost_share from a "
        "survey together with current_depletion would allow the fishery method, which gives one "
        "safe effort and targets that fit it.",
    "no_usable_inputs": "no inputs that the network can use, so this is the answer for any stock.",
    "thin_evidence": "Thin evidence: {stocks} simulated stocks matched these inputs, so the answer "
        "borrows from neighbouring levels. The combination is unusual; check it.",
    "in_generic_effort": "A number for {input} is compared with the simulated fisheries, in their "
        "unit of effort. If yours differs, give a level instead.",
    "small_fishery": "The network uses the number of stocks only as a way to revenue share. In the "
        "smallest fisheries that tends to leave the ratio too low.",
    "batch_far_from_levels": "{batch} lies far from the bundle's levels of {input}: {outside:.0%} "
        "of it is outside the training range, and {in_end_level:.0%} falls in one end level, which "
        "will blur that level. A separate bundle may serve better.",
    "edges_differ": "The level edges differ for {inputs}, so the same level stands for other "
        "values. To compare like with like, train with --edges.",
    "scored_on_training_data": "{bundle} was trained on these fisheries, which flatters its "
        "scores.",
    "columns_not_used": "The {method} method does not use {columns:or}.",
    "status_needs_costs": "The stocks' status was not used, and these targets are generic. For "
        "advice from status, with next year's catches, give current_cost_share: effort costs over "
        "net revenue today. A range such as 0.6..0.9 will do, or a survey with --costs.",
    # The fishery method
    "few_draws_fit": "these inputs barely hold together, so the answer rests on only {draws} "
        "draws. In the others, {fault}.",
    "cost_share_ambiguous": "the profit curve has several peaks, and more than one cost gives this "
        "optimum_cost_share, so the optimum is not settled. Give current_cost_share, or the "
        "revenue shares at the optimum.",
    "some_draws_unprofitable": "no effort is profitable in {share:.0%} of the fisheries that fit "
        "the sheet. The advice is for the others.",
    "schaefer_safety_overstated": "In simulated Schaefer fisheries described by levels, the chance "
        "of staying above the limit proved about three points lower than stated. Raise the safety "
        "to allow for it.",
    "generic_costs": "with no cost share, costs were set against revenue on the scale of the "
        "generic fisheries, which implies a cost share of {cost_share} at the optimum. Real "
        "fisheries often cost far more, and then these targets are too low. Give "
        "optimum_cost_share or current_cost_share.",
    "cost_share_at_optimum": "The numbers imply a cost share of {cost_share} at the optimum.",
    "shares_contradict_numbers": "these revenue shares cannot hold at the optimum together with "
        "the other numbers, and were not used.",
    "catch_unused": "The catch column was not used, since revenue shares are given.",
    "numbers_beside_levels": "these numbers were compared with the other rows' levels or blanks, "
        "which is right only if they are on the levels' scale.",
    "discards_change_little": "Revenue shares already leave out discards, so discard_share changes "
        "little.",
    "bycatch_cost_on_whole_catch": "charged on the whole catch, as there is no discard_share.",
    "cost_unused": "The cost column was not used, since {column} says more.",
    "assumes_equilibrium": "This answer takes today to be an equilibrium. It is wrong for a stock "
        "that is rebuilding or falling: give both biomass and F, for the assessment method.",
    "assumes_exact": "Numbers and the {model} growth curve are taken as exact. Intervals and "
        "chances cover only the ranges, levels and blanks on the sheet, so the real risk is "
        "greater.",
    "biomass_from_f": "{stocks}: today's biomass was inferred from F/F_MSY, as if the stock had "
        "settled at that rate. A depleted stock that is now lightly fished will look healthy. Add "
        "current_ratio or current_depletion.",
    "state_from_levels": "{stocks}: today's biomass was inferred from growth and catchability, "
        "beside the stocks whose state is given.",
    "state_guessed": "{stocks}: with neither a state nor a catchability, today's depletion is "
        "little more than a guess, and caution about it may set the effort. Give a range for "
        "current_depletion, however wide.",
    "levels_imply_collapse": "{stocks}: beside the stocks whose state is given, growth and "
        "catchability put today's depletion below {depletion}, which weighs heavily on the advice. "
        "Check the levels, or give a range for current_depletion.",
    "states_disagree": "{stocks}: today's state cannot hold together with the growth and "
        "catchability of these stocks under one effort. Today's state was used.",
    "catch_contradicts_equilibrium": "{stocks}: the catch is not the one that would hold the stock "
        "at today's biomass, so this answer, which assumes that it is, may be far out. Use the "
        "assessment method, with current_cost_share.",
    "revenue_invented": "With no revenue, revenue share, or catch and price, each stock's revenue "
        "was invented. The most profitable effort is rough, and no stock is named to manage.",
    # The assessment method
    "columns_chose_method": "The assessment method was chosen because of {columns}, but no stock "
        "has an F. If the stocks are steady, --method fishery takes F from today's biomass.",
    "unassessed": "{stocks}: no assessment, so biomass and F are guessed from the other stocks, "
        "life history and simulated fisheries.",
    "judged": "{stocks}: no assessment, so biomass and F are inferred from what is said of them "
        "and from simulated fisheries. They are guesses, and the catches are rounded to suit.",
    "spr_disagrees": "{stocks}: the SPR is at odds with the state that is given. The answer is a "
        "compromise, which may suit neither. Check both.",
    "effort_disagrees": "The past catches are at odds with effort_trend, and may have outweighed "
        "it. Check both, or leave one out.",
    "past_catches_unused": "{stocks}: the history has no catch above zero in the nine years before "
        "today's, so it does not show how effort has changed. Give effort_trend.",
    "no_catch_but_fished": "{stocks}: the catch is zero, but the fishery is still taken to kill "
        "it. If it does not, give its F as 0.",
    "rise_held": "More effort may pay, but it was cut only lately and every F is a guess. So it "
        "rises by {most:.0%} at most. Advise again when the stocks have had time to respond.",
    "nothing_to_infer": "Every stock has its biomass and F, so there was no use for {columns}.",
    "first_value_used": "A fishery has one {column}, but its rows differ. The first was used.",
    "biomass_inferred": "{stocks}: no biomass against a reference point, so it is inferred from F "
        "and simulated fisheries. It is a guess.",
    "f_inferred": "{stocks}: no F, so it is inferred from biomass and simulated fisheries. It is a "
        "guess, and the catch is rounded to suit.",
    "f_from_catch": "{stocks}: F is the catch over the biomass, taken to be in one unit.",
    "catch_rate_beside_f_msy": "{stocks}: no F, so catch over biomass was set against F_MSY. That "
        "is rough where biomass is spawners alone, or F_MSY is a mean over ages. Give f.",
    "f_msy_inferred": "{stocks}: F_MSY is inferred, from life history where given, so F/F_MSY is "
        "rough.",
    "catch_from_f": "{stocks}: today's catch is taken as F times biomass, in the unit of biomass. "
        "That is rough where biomass is spawners alone: give the catch before setting a TAC.",
    "catch_not_comparable": "{stocks}: catch and biomass do not seem to be in one unit, so F was "
        "not taken from them.",
    "f_not_a_rate": "{stocks}: F_MSY seems to be a percentage, an index or just 1, and not a rate "
        "a year, so only F/F_MSY was used. It must be in proportion to effort, which 1 - SPR is "
        "not.",
    "b_msy_from_trigger": "B_MSY is inferred for {stocks}, as about {multiple} times {point}.",
    "limit_is_a_guess": "{stocks}: B0 is not known, so a limit in B/B0 is rough. Give b_lim or "
        "limit_ratio for the limit that applies.",
    "speed_is_a_guess": "{stocks}: with no F_MSY, growth, max_age or natural_mortality, the pace "
        "of change and any rebuilding time are those of a typical stock.",
    "may_be_elasmobranch": "{stocks}: taken as bony fish. For a shark, skate or ray, whose F_MSY "
        "is about half as high, put yes in an elasmobranch column.",
    "held_down": "{stocks}: collapsed although lightly fished, so something else may hold it down. "
        "No recovery is forecast or counted in profit, and effort may not rise. Its target and "
        "safety hold only if it recovers. If F was cut only lately, put yes in a recovering "
        "column.",
    "recovery_not_banked": "{stocks}: far below the biomass that today's F would allow. Its "
        "recovery is in doubt, so is not counted in profit, and effort may not rise. If F was cut "
        "only lately, put yes in a recovering column.",
    "check_biomass_unit": "{stocks}: biomass is under 1% of its reference point. Check that they "
        "are in one unit.",
    "check_catch_unit": "{stocks}: the catch and F times biomass differ over {times} times. Check "
        "their units before using next year's catch.",
    "catch_above_biomass": "{stocks}: the catch is more than the biomass, and several times what F "
        "would take. Check it before using next year's catch.",
    "check_price_unit": "{stocks}: the price is over {times} times that of {cheapest}. Check that "
        "all are in one unit.",
    "limit_above_b_msy": "{stocks}: the limit is above B_MSY. It was read as B/B0; for B/B_MSY, "
        "use limit_ratio.",
    "limit_ratio_unused": "limit_ratio was not used, as every stock has a limit of its own.",
    "target_above_f_msy": "{stocks}: the target F is above F_MSY, which pays for the fishery as a "
        "whole. If your rules forbid that, set a higher limit reference point.",
    "risk_too_high": "{stocks}: the chance of being below the limit in any one year is {risks}, "
        "against the {allowed:.0%} asked for. Holding all effort at {effort:.0%} of today's would "
        "meet that.",
    "risk_out_of_reach": "{stocks}: the chance of being below the limit in any one year is "
        "{risks}, and would be over the {allowed:.0%} asked for even if these fleets did not fish.",
    "less_productive": "{stocks}: less productive over the last ten years than the reference "
        "points assume. Long-run biomass and catch are taken to be {shares} of what those imply.",
    "more_productive": "{stocks}: more productive over the last ten years than the reference "
        "points assume. Long-run biomass and catch are taken to be {shares} of what those imply.",
    "history_too_short": "{stocks}: the history has under {years} recent years with biomass and "
        "either F or catch, which is too few to show the stock's own productivity.",
    "history_not_in_exact": "{stocks}: an exact answer takes the reference points as they are, so "
        "the history was not used for productivity.",
    "years_stale": "{stocks}: projected to {advice_year} from old figures: {years}.",
    "years_apart": "{stocks}: the figures are of different years ({years}), so the catch for "
        "{advice_year} is rough. Give biomass, F and catch from one assessment.",
    "advice_year_passed": "The advice cannot be for {year}, as the sheet has later figures. It is "
        "for the year after those.",
    "catch_of_other_biomass": "{stocks}: the catch is older than the biomass, and its own year's "
        "biomass is not known. If the stock has since risen, the advised catch is too low, and if "
        "it has fallen, too high. Give a history.",
    "tac_taken": "{stocks}: the year before the advice's is taken to have caught the whole TAC.",
    "tac_far_above_catch": "{stocks}: the TAC is over {times} times today's catch. It is taken to "
        "be caught, at up to three times today's F. If it will not be, leave it blank.",
    "tac_has_no_year": "{stocks}: the TAC was not used, as the biomass is already that of the year "
        "of the advice.",
    "agency_catch": "{stocks}: to agree with the catch at F_MSY that was given, our own catches "
        "were multiplied by {times}.",
    "agency_catch_far": "{stocks}: the catch at F_MSY that was given is {times} times our own, and "
        "the advised catch was scaled to it. Check its stock, year and unit.",
    "effort_may_be_percent": "The effort asked about is {effort:g} times today's. For a "
        "percentage, write {effort:g}%.",
    "forecast_of_other_year": "{stocks}: the catch at F_MSY is not for {advice_year}, so was not "
        "used.",
    "tonnes_without_catch": "{stocks}: a TAC or a catch at F_MSY needs today's catch beside it, so "
        "was not used.",
    "effort_too_slow": "{stocks}: not rebuilt in the time allowed, at the effort asked about.",
    "recovery_banked": "{stocks}: far below the biomass that today's F would allow, so fishing may "
        "not be what holds it down. This exact answer counts on its full recovery.",
    "revenue_inferred": "{stocks}: no revenue, or no catch and price, so revenue is inferred from "
        "the others'.",
    "revenue_and_price_mixed": "{stocks}: revenue is catch times price, which must be in the money "
        "of the revenue column. That gives {share:.1%} of the fishery's revenue.",
    "shares_scaled": "The shares leave {share:.0%} of revenue to other species. They are taken to "
        "respond to fishing as the listed stocks do, and have no limit.",
    "usual_net_share": "With no net_revenue_share, crew and marketing were taken to leave "
        "{share:.1%} of revenue, as in the generic fisheries.",
    "money_at_usual_net_share": "Money assumes that crew and marketing leave {share:.1%} of "
        "revenue (net_revenue_share).",
    "cost_share_assumed": "The cost share of {cost_share} is assumed, not surveyed, and the advice "
        "depends on it.",
    "cost_share_implied": "That cost share at the optimum implies about {share:.0%} today. If "
        "yours is a survey's figure, it belongs in current_cost_share.",
    "exact_assessment": "Numbers and growth curves are taken as exact, with no error in the "
        "assessments and no good or bad years. The real risk is greater, and real stocks rebuild "
        "more slowly.",
    "operating_model_from_status": "The stocks are those behind the advice, with its doubt about "
        "their status, reference points and growth. B/B0 is shown against each stock's central B0.",
    "safety_out_of_reach": "No effort meets the safety of {safety:.0%}. Even with no fishing, the "
        "chance that every stock settles above its limit is {best:chance}, as the limit may lie "
        "above unfished biomass for {stocks}. This advice is the nearest that can be had.",
    "effort_unsafe": "The effort asked about is not safe: the chance that every stock settles "
        "above its limit is {chance:chance}, against the {safety:.0%} asked for.",
    "rebuilding_too_slow": "{stocks}: cannot be rebuilt in the time allowed. This advice cuts "
        "effort as far and as fast as it may, which is the best that can be done.",
    "rebuilding_out_of_reach": "{stocks}: would take over {years} years to rebuild even with no "
        "fishing, so no date is set. Effort may not rise meanwhile.",
}
# fmt: on

TARGET_ASSUMPTIONS = (
    "One effort catches all the stocks. Fishers cannot target or avoid one.",
    "Targets are long-run equilibria. Only advice from stock status covers the way to them, "
    "discounting, and good and bad years.",
    "No stock eats or competes with another, and the cost of a unit of effort is constant. Unless "
    "told otherwise, so are prices, and catch rates are in proportion to biomass. The range of a "
    "gain allows for each of these being wrong.",
    "Levels of growth and catchability are fifths of the generic simulated stocks. A lookup with "
    "no cost share takes their costs too. Those are low, and a costlier fishery's optimum leaves "
    "more fish in the sea.",
    "Intervals cover what the inputs leave open. Only advice from stock status adds errors in the "
    "assessments and in the model itself.",
    "The generic model is that of Pascoe et al. (2015), FRDC Project 2011/200. B0 is unfished "
    "biomass, B_MSY the biomass that gives the greatest sustainable catch, and the optimum (B_MEY) "
    "the biomass when the whole fishery makes its greatest profit.",
)

# The warnings of a biomass or F that the realistic network supplied.
INFERRED_BY_NETWORK = frozenset({"unassessed", "judged", "biomass_inferred", "f_inferred"})
