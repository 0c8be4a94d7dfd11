"""Facility location in linopy, written to an LP file."""

import json
import sys

import linopy
import numpy as np
import xarray as xr

sites, clients = np.arange(1, int(sys.argv[1]) + 1), np.arange(1, int(sys.argv[2]) + 1)
i, j = xr.DataArray(sites, coords={"site": sites}), xr.DataArray(clients, coords={"client": clients})
opening, cost = 1000 + (i * 7919) % 1000, 1 + (i * 7919 + j * 104729 + i * j) % 997

model = linopy.Model()
is_open = model.add_variables(coords=opening.coords, binary=True, name="open")
serves = model.add_variables(coords=cost.coords, binary=True, name="serves")
model.add_constraints(serves.sum("site") == 1)
model.add_constraints(serves - is_open <= 0)
model.add_objective((opening * is_open).sum() + (cost * serves).sum())
model.to_file(sys.argv[3], progress=False)
print(json.dumps({"columns": int(model.nvars), "rows": int(model.ncons)}))
