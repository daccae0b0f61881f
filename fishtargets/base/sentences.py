"""The words of every warning and note, by its code. Braces name its facts."""

from fishtargets.base.vocabulary import PLAIN_INPUTS

_OUT_OF_RANGE = (
    "{input} {value} is outside the training range ({low:number} to {high:number}), and was given "
    "the nearest level. "
)
_PER_EFFORT = "It depends on the unit of effort, so give a level instead."

# Unformatted, so that a sentence takes no more lines than its words.
# fmt: off
SENTENCES = {
    # Reading files
    "mixed_mass_units": "numbers has no unit, so nothing was converted. Numbers x weight must come "
        "to the limit's unit, as thousands of fish x kg come to tonnes.",
    "tiny_limit_biomass": "under 1% of unfished spawning biomass. It must be a weight, in the unit "
        "of numbers x weight.",
    "costs_far_from_income": "today's costs are far from today's income. Check that numbers x "
        "weight x price is in the unit of the costs.",
    "codes_read_as_numbers": "1 to 5 was read as a number, since the column holds other numbers. "
        "For a level, write its name.",
    "codes_read_as_levels": "Column {column}: 1 to 5 were read as levels (1 is low, 5 is high).",
    "footnote_left_out": "a footnote mark was left out, to read {readings}. Check what the "
        "footnote says.",
    "hedge_read": "read {readings}. A range is taken as all of the doubt, and a figure before its "
        "interval as the median.",
    "rows_selected": "{kept:,} of {rows:,} rows were used, those where {conditions}.",
    "nothing_left_out": "'{condition}' leaves out no row. Check its spelling.",
    "row_is_a_sum": "{label} is the sum of the other rows, and was counted as a {what} all the "
        "same. If it is a total, remove it, or name it Total.",
    "row_is_a_subtotal": "{label} is the sum of the rows beside it, and was counted as a {what} "
        "all the same. If it is a subtotal, remove it.",
    "units_converted": "converted {conversions}.",
    "unit_assumed": "no unit is given for {columns}, so {unit} was assumed.",
    "money_multiples_differ": "these are in different multiples of money, and were not converted, "
        "as the weights have no unit.",
    "unit_column_unused": "column {header:quoted} holds several units, and was not used. Every row "
        "must be in one unit, which goes in the header, as in catch (kg).",
    "wide_table": "read as a {value} for each {row} and {column}.",
    "seasons_as_years": "a season such as {season} is counted as its first year, {year}.",
    "ratio_looks_like_percentage": "few stocks are over {most} times their reference point. If "
        "this is a percentage, write it with %.",
    "similar_column": "column {header:quoted} was not used; it is not '{column}'.",
    "unknown_columns": "Columns not used: {headers}.",
    "no_replicates": "There is no replicate column, so each strategy is one run.",
    "gap_in_years": "No strategy has a year between {first} and {last}.",
    "own_limit_used": "used in place of the limit of {limit:g}.",
    "biomass_far_below_capacity": "today's biomass is under 1% of capacity (B0). Check that they "
        "are in the same unit.",
    "blank_as_zero": "blank, so taken as 0.",
    "zero_effort_held": "max_increase holds an effort of 0 at 0.",
    "total_left_out": "left out as a total.",
    "total_counted_as_option": "counted as an option. Remove it if it is not.",
    "text_column_unused": "Column {column:quoted} holds no numbers, and was not used.",
    "objective_decides_nothing": "values from {least:g} to {most:g} all score about {score:.2f}, "
        "so this objective decides nothing. Check the units of its shape, which runs from "
        "{start:g} to {end:g}.",
    "column_without_header": "column {columns} has no header and was not used.",
    "row_left_out": "left out as a total, a footnote or a repeated header.",
    "growth_too_fast": "few stocks have a growth above {most} a year. If this is a percentage, "
        "write 20% as 0.2.",
    "fit_not_identified": "the fit could not identify this r and B0, so do not rely on "
        "the answer.",
    "encoding_guessed": "{file} is not UTF-8 and was read as {encoding}. If names look wrong, save "
        "it as CSV UTF-8 or give --encoding.",
    "mean_left_out": "left out as a total or a mean.",
    "weights_column_unused": "{columns} was not used; the columns are {known}.",
    "comparisons_inconsistent": "these comparisons contradict each other (consistency ratio "
        "{ratio:.2f}, above {most}). Ask again, first about row {row}.",
    "hidden_cells": "{worksheet} has hidden rows or columns, which were read too.",
    "zero_catch": "a zero was taken as no fishing, not as a catch that is unknown.",
    "blank_index": "blank, so these years count for their catch alone.",
    "ratios_look_like_depletions": "no ratio is above 1. It must be B_MEY/B_MSY; is it B/B0?",
    "shares_do_not_sum": "a typical fishery's revenue shares sum to {total:.2g}, not about 1.",
    "example_origin": "{text}",
    "only_a_name": "{stocks}: only a name, but counted as a stock.",
    "read_as_today": "Column {header} was read as today's state, not as a target.",
    "unknown_model": "{model} is not a growth model known here, so the {used} curve was used. For "
        "a Pella-Tomlinson curve, give its B_MSY/B0 as msy_depletion.",
    "unreadable_unused_column": "{problem} (The column was not needed, and was left out.)",
    "spare_columns_left_out": "Some columns could not be used, so the advice is without them and "
        "takes the stocks to be steady. {why}",
    "taken_as_one_currency": "the currency column was not used, though the sheet names "
        "{currencies}. Nothing was converted: all prices, revenues and costs were taken to be in "
        "one currency. If they are not within a fishery, its advice is wrong, so convert them.",
    # Agencies' files, revenues and surveys
    "export_read": "read as {kind}, with {count:,} stocks.",
    "model_output_read": "read as {kind}, for a stock that is here called {stock:quoted}. It gives "
        "no limit, so --limit applies, which is 0.2 B0 unless you set it.",
    "added_to_export": "{headers} is no part of such an export, and was not used. Give it in a "
        "file of its own, with a stock column.",
    "older_assessments": "each stock's latest assessment was used, and {rows:,} rows of others "
        "were not.",
    "years_used": "biomass is that of {biomass:or}, and F that of {f:or}: the latest estimated.",
    "years_averaged": "biomass is the mean of the {count} years to {biomass:or}, and F and catch "
        "of those to {f:or}. A stock is below its limit if that mean is.",
    "fewer_years_averaged": "{stocks}: fewer than {count} years were there to average.",
    "no_years_to_average": "it has one year for each stock, so nothing was averaged.",
    "forecast_left_out": "{stocks}: later years are forecasts, and were not used.",
    "harvest_rate_as_fraction": "{stocks}: F is a harvest rate, shown here as a fraction and not "
        "in percent.",
    "no_reference_points": "{stocks}: no FMSY, Blim or MSY Btrigger. If ICES has them, give its "
        "table of reference points too.",
    "assessment_rejected": "{stocks}: the assessment was rejected, so none of its figures is used.",
    "published_ratio_used": "{stocks}: the estimate over its reference point is not the published "
        "ratio, so they may be in two units. The ratio was used.",
    "f_from_spr": "{stocks}: fishing is given as 1 - SPR, which is not in proportion to effort. "
        "F/F_MSY was approximated by the ratio of (1 - SPR) / SPR.",
    "spr_left_out": "{stocks}: fishing is given as an SPR ratio, which is not in proportion to "
        "effort, and was not used.",
    "f_basis_unknown": "F is reported on a basis that is not known here, and was not used. Run "
        "the model with an F report basis of 0 or 2.",
    "matched_as": "names were matched, so that {pairs}.",
    "revenue_replaced": "these figures take the place of the sheet's revenues, shares and prices.",
    "revenue_not_matched": "not among the stocks, so left out{share}: {names}.",
    "stocks_without_revenue": "no row for {names}.",
    "survey_lines_missing": "no amount for {lines:or}, so none was counted.",
    "survey_lines_left_out": "{items}: not counted, as neither revenue from landings nor a cost of "
        "effort, or else a total.",
    "survey_lines_added": "{items} were added up, as {line}. Check that none includes another.",
    "costs_far_above_revenue": "costs come to {share:.0%} of net revenue. Check that each is for "
        "one year, and that capital is its yearly cost and not the boats' value.",
    "catch_is_landings": "{stocks}: the catch is the landings alone, as no discards are given, and "
        "so is next year's.",
    "cost_share_replaced": "this survey takes the place of the sheet's cost share.",
    "no_advice_at_other_costs": "With the other choice of fixed and capital costs there is no "
        "advice. {why}",
    # Lookups and bundles
    "growth_out_of_range": _OUT_OF_RANGE + "Growth is a rate a year, such as 0.2.",
    "catchability_out_of_range": _OUT_OF_RANGE + _PER_EFFORT,
    "capacity_out_of_range": _OUT_OF_RANGE + "Capacity is in tonnes.",
    "cost_out_of_range": _OUT_OF_RANGE + _PER_EFFORT,
    "revenue_share_out_of_range": _OUT_OF_RANGE + "Check the share.",
    "price_out_of_range": _OUT_OF_RANGE + "Price is on a scale where the middle level is typical, "
        "so give a level instead.",
    "stock_count_out_of_range": _OUT_OF_RANGE + "The answer is that of the nearest size.",
    **dict.fromkeys([f"{name}_out_of_range" for name in PLAIN_INPUTS], _OUT_OF_RANGE.strip()),
    "cheap_fisheries": "This assumes costs of about 20% of net revenue. At a typical real "
        "{cost_share:.0%} it is {ratio:.2f} B_MSY.",
    "cheap_fisheries_on_sheet": "These targets take costs to be about 20% of net revenue, as in "
        "the report, and the optima average {report:.2f} B_MSY. At a typical real "
        "{cost_share:.0%} today they would average {ratio:.2f}.",
    "dominant_stock": "The report's network has no fishery of one or two stocks, and takes any "
        "share over 20% alike, so it is wrong for a stock that dominates. Give a cost share, for "
        "the realistic network.",
    "looked_up_alone": "Each stock was looked up alone, so the targets may not be reachable "
        "together. With each one's biomass, you get one safe effort and targets that fit it.",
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
        "F_MSY. For a faster cut, allow more yearly change or fewer years to rebuild.",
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
    "solved_from_status": "Each stock's status is taken as exact, and effort is in multiples of "
        "today's. Revenue is taken to be net of crew and marketing.",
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
    "unassessed": "{stocks}: no assessment, so biomass and F are inferred from the other stocks, "
        "life history and the spread of real stocks. They are guesses.",
    "biomass_inferred": "{stocks}: no biomass against a reference point, so it is inferred from F "
        "and the spread of real stocks. It is a guess.",
    "f_inferred": "{stocks}: no F, so it is inferred from biomass and the spread of real stocks. "
        "It is a guess.",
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
    # A fishery's own model
    "blank_catch_limit": "blank, so unlimited, though other fleets have limits.",
    "limit_far_from_catch": "catch and catch_limit differ over {times} times. Check that they are "
        "in the same unit.",
    "similar_names": "{name:quoted} and {other:quoted} count as two {column}s.",
    "series_cannot_identify": "the series alone cannot identify {estimates}, so do not rely on the "
        "observation-error fit. That needs both a decline and a recovery. Status leans on the "
        "priors: give any that you know, such as the maximum age or the initial depletion.",
    "fit_at_edge": "the observation-error fit puts {estimates} at the edge of what is possible, so "
        "do not rely on it. Status leans on the priors: give any that you know, such as the "
        "maximum age or the initial depletion.",
    "fit_not_converged": "the observation-error fit did not converge, so do not rely on it. Status "
        "does not depend on it.",
    "residuals_in_runs": "the observation-error fit has autocorrelated residuals, so its intervals "
        "are too narrow.",
    "fit_above_capacity": "the observation-error fit puts the stock well above B0 in the first or "
        "last year.",
    "last_catch_low": "the catch of {year} is under half that of the years before. If it is only "
        "part of a year, leave it blank: F/F_MSY and any advice rest on it.",
    "value_stands_out": "far from the years on either side. Check it for a slip.",
    "index_not_fitted": "{headers} was not fitted. If it is an index of biomass, begin its header "
        "with index, or name each index with --index.",
    "errors_large": "{header:quoted} was read as standard errors on the log scale, which makes the "
        "index very noisy. If they are in its own unit, divide them by it, and head the column cv.",
    "stock_not_fitted": "{stock} was not fitted. {problem}.",
    "draws_unsettled": "the sampler did not converge, so intervals may be wrong. Try another "
        "seed, or narrower priors.",
    "status_too_vague": "the 90% interval of {figures} spans more than a factor of {times}, which "
        "is too wide to advise on.",
    "only_priors": "the series says almost nothing of the stock's size or productivity, so its "
        "status only repeats the priors.",
    "rests_on_prior": "the series says little of {figure}, which rests on a default prior.",
    "prior_contradicted": "the series pulls {figures} outside the 90% interval of its prior. One "
        "or the other may be wrong.",
    "indices_conflict": "{rising} and {falling} conflict. From {first} to {last}, the first rose "
        "against the second by a factor of {factor:.1f}, so they cannot both follow biomass. "
        "Compare fits without each, using --index.",
    "index_in_runs": "the residuals of {indices} are autocorrelated, even with process error, so "
        "the intervals may be too narrow.",
    "retrospective_pattern": "each new year of data has tended to revise B/B_MSY {way} (Mohn's rho "
        "is {rho:+.2f}), and may do so again.",
    "no_retrospective": "the series is too short for a retrospective check.",
    "fits_disagree": "the observation-error fit puts the stock at {best:.2f} B0, outside "
        "the draws' interval of {lower:.2f} to {upper:.2f}. Status depends on the method.",
    "index_ends_early": "no index runs past {year}, so today's status is a forecast from the "
        "catches since.",
    "index_taken": "{index}: taken as {kind}, at {timing}.",
    "timing_assumed": "The timing of {indices} was assumed. It can change r by a third, so give it "
        "with --timing.",
    "index_too_short": "{index} was left out, as a relative index needs at least {least} years.",
    "index_without_catches": "left out, as it is before the first catch, or more than {most} years "
        "after the last.",
    "catch_carried_on": "to reach the latest index, the catch of {years} was taken to equal the "
        "last one given.",
    "errors_unmatched": "no index goes with the errors in {headers}, so they were not used. Name "
        "them after it, as in cpue1_se.",
    "errors_in_own_unit": "{header:quoted} is too large to be on the log scale, so was read as "
        "standard errors in the index's own unit.",
    "cv_as_percent": "{header:quoted} is too large to be CVs as fractions, so was read as "
        "percentages.",
    "file_of_errors": "read as the indices' standard errors.",
    "catches_summed": "the catch was taken from {headers}. To choose, add a column headed catch.",
    "landings_as_catch": "landings were taken as the whole catch, with no discards.",
    "discards_added": "discards were added to the catch, and all taken to die.",
    "discards_in_catch": "the catch was taken to include the discards already.",
    "blank_discards": "blank, so taken as no discards. If they went unrecorded, estimate them.",
    "effort_unused": "effort was not used, as there is an index. --index effort fits it instead.",
    "draws_read": "read as {count:,} joint draws of {stocks}.",
    "draws_unused": "{stocks}: the spread of the draws is not used here. It needs the assessment "
        "method, which needs a cost share.",
    "draws_not_kept": "{stocks}: a sheet holds only the median of the draws. Give advise the table "
        "of draws itself, to keep their spread.",
    "fit_verdict": "the verdict on the fit of {stocks} was \"{verdict}\".",
    "catch_from_draws": "{stocks}: today's catch is F times biomass in each draw. If biomass is "
        "spawners alone, give the catch before setting a TAC.",
    "setting_unused": "{setting} changes nothing without {needs}.",
    "path_not_bounded": "Where effort_bounds is false, max_decrease and max_increase do not bound "
        "the path.",
    "proxy_inputs": "The realistic network and trees were given the cost share, and each stock's "
        "relative pressure and revenue share, with the stocks settled at {mix} effort. Give a "
        "sheet to test your own inputs.",
    "generic_proxy_inputs": "The bundle's network and trees were given each stock's growth, "
        "capacity (as tonnes), revenue share and relative catchability. They were told nothing of "
        "this fishery's costs, so will do badly unless the bundle's are like them.",
    "status_proxy_inputs": "The assessment method was given today's biomass, F and cost share. Its "
        "targets allow for assessment error, which this model does not have.",
    "no_assessment_proxy": "The assessment method was not tested, as it needs today's biomass and "
        "effort.",
    "no_status_proxy": "The assessment method gave no targets ({error}).",
    "proxy_draws_fewer": "Targets were tested on {tested:,} of the {draws:,} draws. The rest were "
        "past the first {most:,}, or made no profit, or could not meet the limits.",
    "no_fishery_proxy": "The fishery method gave no targets ({error}).",
    "fishery_proxy_inputs": "The fishery method was given this model's own numbers, with the "
        "métiers as one effort in {mix} mix.",
    "several_paths": "The starts reached different peaks, so a slightly better path may exist. "
        "This happens when effort is free to come in pulses, which the model rewards and fleets "
        "cannot follow. Bound effort, or limit its yearly change.",
    "path_below_limit": "The path has a stock below its limit after rebuild_years.",
    "path_mines_stocks": "The last year's effort cannot be kept up, as nothing after the horizon "
        "counts. For lasting targets, set a horizon far beyond constant_after.",
    "nothing_profitable": "No effort that is allowed makes a profit. Check that price is for the "
        "unit of capacity, and that cost and catchability are for the same unit of effort.",
    "costs_far_from_revenue": "Today's costs come to {times:.3g} times today's net revenue. Check "
        "the units of price, cost and catchability.",
    "fished_out": "This optimum fishes {stocks} to nothing, or nearly.",
    "metiers_interchangeable": "Some métiers can stand in for others, so other efforts may do as "
        "well.",
    "limit_unmet_in_draws": "In {draws:,} of the draws a limit cannot be met within the effort "
        "bounds. They count with the least effort allowed.",
    # Testing and agreeing
    "previous_limit_far": "previous_limit is far from the biomass. Check that all are in tonnes.",
    "biomass_tiny": "The biomass is under 1% of unfished. Check that all are in tonnes.",
    "limit_above_biomass": "The limit is more than the spawning biomass. Check that all are in "
        "tonnes.",
    "starts_below_limit": "{stocks} would start below the limit, so no strategy can be viable in "
        "every year. Allow grace_years for rebuilding.",
    "grid_searched": "The grid was too large to try whole, so it was searched. A better strategy "
        "may exist.",
    "best_at_grid_edge": "The best present value is at the edge of the grid. Raise max_effort.",
    "repository_corrected": "The repository's last two years of catches have their columns out of "
        "order, and were put right. Its parameter files are not read: set parameters in the study.",
    "repository_as_run": "The repository's last two years of catches have their columns out of "
        "order, and were misread as its program misreads them. Its parameter files are not read: "
        "set parameters in the study.",
    "as_published": "as_published restores the original program's faults, among them swapped Kobe "
        "red and bottom-left labels. Use it only to compare with the report.",
    "catch_not_taken": "Strategy {strategy:quoted} took only {share:.0%} of its catch, on average.",
    "process_error": "Each stock's biomass varies by {cv:.0%} a year.",
    "runs_of_years": "As in the advice's paths, good and bad years tend to come in runs. Bad ones "
        "count here, so a stock is below its limit more often than it would settle there.",
    "today_from_optimum": "A blank effort was taken as the optimum's, and a blank biomass as its "
        "equilibrium.",
    "bounds_do_not_hold_strategies": "Effort bounds shape the recommended targets, but do not hold "
        "a strategy back. Fixed métiers keep their effort. Their profit counts in the total, but a "
        "fleet that is all fixed need not make one.",
    "optimum_closes_metiers": "Every set of targets is pursued with the métiers in the optimum's "
        "mix, which closes {metiers}. Another mix may suit other targets better.",
    "starts_at_optimum": "The sheet does not give today's state, so the stocks start at the "
        "optimum, and today's effort is the optimum's.",
    "generic_growth": "blank, so generic growth rates set how fast these stocks respond.",
    "profit_in_percent": "Profit is a percentage of the best long-run profit in a world of average "
        "years. Runs of good years can lift its mean above 100.",
    "no_proposed_target": "no proposed target, so none is tested.",
    "no_regions": "There are no regions to combine, so space and weights change nothing.",
    "swept_singly": "Thresholds were swept one at a time only. Sweeping them together takes at "
        "most {most} requirements, and for this table a smaller grid.",
    "few_feasible_trials": "Only {trials} trials were feasible. Use more trials.",
    "group_indifferent": "Every option scores 0 on all that {group} cares for, so that group "
        "counts as content with any.",
    "catch_without_effort": "there is a catch but no effort for {cells}. Such a catch is taken "
        "from the stock, but not used for catchability.",
    "penalty_with_short_horizon": "A change penalty with a horizon under {years} years delays "
        "cuts, and can run a stock down. Try a horizon of 10.",
    "cyclone_too_late": "The cyclone comes in year {year}, after this run ends.",
    "cyclone_unused": "The cyclone changes nothing, as the regions table has no cyclone value but "
        "1.",
    "accepted_limit_far": "Compliance is best at an accepted_limit of {accepted:amount} t, but the "
        "highest catch so far is {highest:amount} t. Check it and accepted_limit_sd in "
        "indicators.toml.",
    "stock_falls_below_limit": "{stock} falls to {depletion:.3f} B0 in {year}, below the limit. "
        "The weights do not forbid that. A longer --horizon may prevent it.",
    "stock_nears_limit": "{stock} is down to {depletion:.2f} B0 in {year}, near its limit of "
        "{limit:.2f}. The weights do not forbid that. A longer --horizon may prevent it.",
    "benchmark_below_profit": "Commercial profit is scored against {share:.0%} of its historical "
        "high, so a good year is marked down. To use the high itself, as the paper does, set "
        "commercial_best_from_history = true in indicators.toml.",
    "limit_far_above_catches": "The limit for {stock} reaches {limit:amount} t, against a highest "
        "catch so far of {highest:amount} t. That rests on its recruits (fish) and weights (kg) "
        "alone, so check them.",
}
# fmt: on

TARGET_ASSUMPTIONS = (
    "One effort catches all the stocks. Fishers cannot target or avoid one.",
    "Targets are long-run equilibria, with no discounting. Only advice from stock status covers "
    "the way to them, and good and bad years.",
    "No stock eats or competes with another. Prices and the cost of a unit of effort are constant.",
    "Levels of growth and catchability are fifths of the generic simulated stocks. A lookup with "
    "no cost share takes their costs too. Those are low, and a costlier fishery's optimum leaves "
    "more fish in the sea.",
    "Intervals cover what the inputs leave open. Only advice from stock status adds errors in the "
    "assessments and in the model itself.",
    "The generic model is that of Pascoe et al. (2015), FRDC Project 2011/200. B0 is unfished "
    "biomass, B_MSY the biomass that gives the greatest sustainable catch, and the optimum (B_MEY) "
    "the biomass when the whole fishery makes its greatest profit.",
)
