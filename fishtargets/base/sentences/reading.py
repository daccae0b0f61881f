"""What is said of the files that are read."""

# Unformatted, so that a sentence takes no more lines than its words.
# fmt: off
READING = {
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
    "values_left_out": "{values} could not be used. {why}.",
    "ratio_looks_like_change": "this was read as today's figure over that of five years ago, so "
        "0.1 is a fall of 90%. If it is a change, write it with its sign and %, as in +10%.",
    "judged_columns_left_out": "The advice is without {columns}, as it could not be given with "
        "that. {why}",
    "spare_column_twice": "more than one column gives {column}, so none of them was used. Choose "
        'one, as with --column "{column}=HEADER".',
    "spare_unit_unknown": "column {header:quoted} was not used, as its unit cannot be converted to "
        "that of the catch.",
    "far_from_catch": "this differs from the catch by more than {times} times. Check that the two "
        "are in the same unit.",
    "differs_among_draws": "column {header:quoted} was not used, as it differs among a stock's "
        "draws.",
    "first_table_used": "{stock}: {both}. The first was used.",
    "assessment_columns_unused": "Not used: {columns}. Only advice from stock status can use that, "
        "and it needs a cost share and today's state, as a biomass, an F or a status.",
    # Histories
    "history_not_matched": "not among the stocks, so left out: {names}.",
    "stocks_without_history": "it has no rows for {stocks}.",
    "zero_as_blank": "0 was taken as unknown. No stock has a biomass of 0, and F and catch can "
        "only be 0 together.",
    "years_from_history": "the sheet gives no year, so the history was used to take {cases}.",
    "year_in_doubt": "the sheet gives no year, so the history was used to take {cases}. But the "
        "sheet's figure is the same as that of an earlier year. Give its year in biomass_year, "
        "f_year or catch_year.",
    "figures_from_history": "the sheet lacks these, so the history's latest were used: {cases}.",
    "history_unit_assumed": "only one of the history and the sheet gives a unit for {cases}, and "
        "both were taken to be in it. Put the unit in both headers.",
    "history_scaled_by_year": "the history is in another measure than the sheet, and was scaled to "
        "agree with {cases}.",
    "history_disagrees": "the history and the sheet differ by more than 15% on {cases}. The "
        "sheet's figure was kept, and the whole series was scaled to agree with it. Check that "
        "they are from one assessment, and that the years and units are right. If only that "
        "year has changed, correct the history too, or the advice will miss the change.",
    "history_not_comparable": "the history of {cases} was not used. It is in another measure or "
        "unit than the sheet, and no reference point or shared year links the two. Give the "
        "reference point, or give the sheet's year and include that year in the history.",
    "history_after_row": "the history runs later than the sheet, so {cases} was left out. If those "
        "are estimates and not forecasts, bring the sheet up to date.",
    "history_of_zero": "the history of {cases} was not used, as the figure for the sheet's own "
        "year is 0, and so gives it no scale.",
    "history_leaps": "this differs from the figure before it by more than {times} times. Check it.",
    "history_worksheet_unused": "the workbook's history was not used, since a worksheet was "
        "chosen. To use it, give the workbook as --history too.",
    "history_not_kept": "a .csv has no room for the history of {stocks}, so advice from it may "
        "differ. Write an .xlsx to keep it.",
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
}
# fmt: on
