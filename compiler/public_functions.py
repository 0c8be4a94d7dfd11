"""Takes the name of a library function that needs no `use`, and gives the file that declares it, if a .spec file does.

Each of these names is either a Python procedure or a top-level `function` of one library file. The library's other
functions are seen only through `use`.
"""

import re
from functools import cache
from pathlib import Path

LIBRARY = Path(__file__).resolve().parents[1] / "specs"

_NAMES = """
    agreeing_prices annealed_highway_tolls annealed_prices annealed_tree_tolls augmented_matching augmented_sites
    bag_pricings best_online_makespan best_preemptive_makespan best_thin_part_set best_uniform_price
    best_whole_revenue cheapest_stars clique_free_set clique_free_shares clustered_sites colours_by_cutting
    colours_by_flows cycle_breakers degree_four_prices degree_two_prices dense_by_hyperplanes derandomized_draws
    directed_optima dissected_amounts dissected_tolls filtered_sites filtering_levels greedy_spanner
    half_integral_cover half_integral_finishes halving_tolls item_colours knapsack_backtracked_positions
    knapsack_by_profit_classes knapsack_one_pass_value knapsack_without_empty_entry lagrangean_cover layered_prices
    least_degree_set least_loaded list_schedule listed_bag_pricings metric_service_costs monotone_optimum
    monotonized_optimum needed_cycle_breakers one_side_prices parity_tree partial_cover_order peeled_order
    peeled_to positions_in preemptive_finishes ramsey_pair reinserted related_machines_scheme removed_cliques
    rooted_tolls rounded_sites routes_by_cutting routes_by_flows sampled_colours sampled_routes separating_edges
    shifted_points shrunken_edges sidney_order spanner_of_stars sparse_certificate sparse_digraph
    split_and_augmented swept_points terminal_spanning_tree theta_and_rounding three_restricted_tree
    treewidth_cheapest_prices treewidth_prices two_variable_rounding
"""
PUBLIC = frozenset(_NAMES.split())


def file_of(name: str) -> Path | None:
    return _files().get(name) if name in PUBLIC else None


@cache
def _files() -> dict[str, Path]:
    """Read from the text, since parsing the whole library would take seconds."""
    declared = re.compile(r"^function (\w+)", re.MULTILINE)
    paths = sorted(LIBRARY.rglob("*.spec"))
    return {name: path for path in paths for name in declared.findall(path.read_text(encoding="utf-8"))}
