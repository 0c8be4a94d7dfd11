"""The textbook problems."""

from case import Case

TOURS = ("double_tree", "christofides")

CASES = [
    Case("TravellingSalesman", "graph_formats/berlin52.tsp", TOURS),
    Case("TravellingSalesman", "tsp/kroA100.tsp", TOURS),
    Case("MaxCut", "max_cut/G14.txt", ("coins", "greedy", "local_search", "goemans_williamson")),
    Case("BinPacking", "bin_packing/Falkenauer_u120_00.txt", ("next_fit", "first_fit", "first_fit_decreasing")),
    Case("KCenter", "p_median/pmed1.txt", ("farthest_first",)),
    Case("KMedian", "p_median/pmed1.txt", ("local_search",)),
    Case("MaxCoverage", "set_cover/scp41.txt", ("greedy",), values={"k": 20}),
    Case("DominatingSet", "max_cut/G14.txt", ("greedy", "rounding")),
    Case("MultiwayCut", "steiner_tree/b01.stp", ("isolating_cuts", "simplex_rounding")),
]
