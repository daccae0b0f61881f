"""What is said when a fishery is fitted, solved, tested or agreed on."""

# Unformatted, so that a sentence takes no more lines than its words.
# fmt: off
MODELLING = {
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
    "near_collapse": "This optimum holds {stocks} within {share:.0%} of the effort that would lead "
        "to collapse. When catch rates hold up, F rises as a stock falls, so a few bad years could "
        "start a decline that this effort would not stop. Set a higher limit.",
    "middle_of_ranges": "The optimum and any paths use the middle of each range of "
        "stock_elasticity and price_flexibility. Only draws and replicates span the ranges.",
    "response_needs_dynamics": "{setting} does not apply to a stock with no growth and capacity, "
        "so what a unit of effort earns from it stays as it is today.",
    "price_follows_catch": "the métiers discard different shares of this stock. Its price is taken "
        "to follow its whole catch, so is only approximate if the mix of métiers changes.",
    "proxies_unresponsive": "The targets of {methods} take no account of {columns}, though the "
        "model that they are imposed on does.",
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
    "runs_of_years": "As in the advice's paths, a fast stock varies by more than that and a slow "
        "one by less, and good and bad years tend to come in runs.",
    "lag_from_years": "The lag was taken to be {lag}, from the sheet's years. That is the number "
        "of years from the biomass that is assessed to the advice that rests on it.",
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
