"""The LP of Kenkre, Pandit, Purohit and Saket, Figure 1, in HiGHS with its default settings."""

import json
import sys

import numpy as np
from scipy import sparse
from scipy.optimize import linprog

arcs, k = np.loadtxt(sys.argv[1], dtype=int), int(sys.argv[2])
n, m, ones, same = arcs.max() + 1, len(arcs), np.ones((1, k)), sparse.identity(k)
tails, heads = (sparse.csr_array((np.ones(m), (np.arange(m), ends)), (m, n)) for ends in arcs.T)
rows = sparse.bmat(
    [
        [sparse.kron(sparse.identity(n), ones), None],
        [-sparse.kron(tails, same), sparse.kron(sparse.identity(m), sparse.kron(same, ones))],
        [-sparse.kron(heads, same), sparse.kron(sparse.identity(m), sparse.kron(ones, same))],
    ],
    format="csr",
)
rows.eliminate_zeros()
gains = np.concatenate([np.zeros(n * k), np.tile(np.triu(np.ones((k, k)), 1).ravel(), m)])
result = linprog(-gains, A_eq=rows, b_eq=np.concatenate([np.ones(n), np.zeros(2 * m * k)]), method="highs")
print(json.dumps({"value": -result.fun}))
