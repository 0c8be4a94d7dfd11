"""A plain `solve` on two large pricing instances, against the best single price and SCIP alone, as a Markdown table.

Usage: python bench/large_pricing.py [SECONDS]. Exits 1 unless `solve` beats the first and is no worse than the second.
"""

import sys
import time

from cases.pricing_cases import highway, pairs
from pyscipopt import Model, quicksum
from quality import shown

import approxspec
from approxspec.api.reports.summary import percent


def scip_alone(size, customers, seconds):
    """The textbook model, with a bit and a payment for each customer. Its value is SCIP's word, tolerances included."""
    model, top = Model(), max(budget for _, budget in customers)
    model.hideOutput()
    price, payments = [model.addVar(ub=top) for _ in range(size)], []
    for wanted, budget in customers:
        buys, paid, bill = model.addVar(vtype="B"), model.addVar(), quicksum(price[item] for item in wanted)
        model.addCons(paid <= bill)
        model.addCons(paid <= budget * buys)
        model.addCons(bill <= budget + (len(wanted) * top - budget) * (1 - buys))
        payments.append(paid)
    model.setObjective(quicksum(payments), "maximize")
    model.setParam("limits/time", seconds)
    model.optimize()
    return model.getObjVal() if model.getNSols() else 0


def main(seconds):
    road, shop, passed = highway(), pairs(), True
    trips = [(range(first - 1, last), budget) for first, last, budget in road["drivers"]]
    print("| Instance | `solve` | Certified gap | Seconds | Best single price | SCIP alone |\n" + "|---" * 6 + "|")
    for name, problem, data, size, customers in (
        ("100 segments, 2,000 drivers", "Highway", road, road["n"], trips),
        (
            "10,000 items, 50,000 customers",
            "VertexPricing",
            shop,
            len(shop["V"]),
            [(e[:2], e[2]) for e in shop["edges"]],
        ),
    ):
        spec, started = approxspec.load(problem), time.perf_counter()
        result = spec.solve(data, time_limit=seconds)
        took = time.perf_counter() - started
        single, scip = spec.solve(data, algorithm="uniform").value, scip_alone(size, customers, seconds)
        cells = name, shown(result.value), percent(result.gap), f"{took:.0f}", shown(single), shown(scip)
        print(f"| {' | '.join(cells)} |", flush=True)
        passed &= result.value > single and result.value >= scip
    return 0 if passed else 1


if __name__ == "__main__":
    sys.exit(main(float(sys.argv[1]) if sys.argv[1:] else 60))
