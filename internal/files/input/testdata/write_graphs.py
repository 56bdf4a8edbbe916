"""Write one graph in many formats into the current folder.

Each file that should be read is named for the graph that it holds. Those that
should be refused start with "foreign". own.npz comes from mobgpu.
"""

import networkx as nx
import numpy as np
import scipy.io
import scipy.sparse

edges = [(0, 1, 0.5), (1, 2, -2.0), (2, 3, 1.0), (3, 3, 4.0), (0, 4, 3.0)]
weighted, directed = nx.Graph(), nx.DiGraph()
for graph in weighted, directed:
    graph.add_nodes_from(range(5))
    graph.add_weighted_edges_from((a, b, np.float64(w)) for a, b, w in edges)
plain = nx.Graph()
plain.add_nodes_from(range(5))
plain.add_edges_from(weighted.edges)

for name, graph in ("plain", plain), ("weighted", weighted), ("directed", directed):
    nx.write_edgelist(graph, f"{name}.default")
    nx.write_edgelist(graph, f"{name}.commas", delimiter=",")
    nx.write_weighted_edgelist(graph, f"{name}.columns")
    matrix = nx.to_scipy_sparse_array(graph, dtype=float).T
    dense = matrix.toarray()
    for form in "csr", "csc", "coo":
        scipy.sparse.save_npz(f"{name}.{form}.npz", matrix.asformat(form))
    scipy.sparse.save_npz(f"{name}.stored.npz", matrix.astype("f4"), compressed=False)
    scipy.io.mmwrite(f"{name}.coordinate.mtx", matrix)
    scipy.io.mmwrite(f"{name}.array.mtx", dense)
    np.savetxt(f"{name}.dense", dense)
    np.save(f"{name}.c.npy", np.ascontiguousarray(dense, dtype=">f4"))
    np.save(f"{name}.fortran.npy", np.asfortranarray(dense))

pattern = nx.to_scipy_sparse_array(plain, dtype=bool)
scipy.sparse.save_npz("plain.bool.npz", pattern)
scipy.io.mmwrite("plain.pattern.mtx", pattern.astype(int), field="pattern")
np.save("plain.bool.npy", pattern.toarray())
np.save("plain.edges.npy", np.array(plain.edges))
np.save("directed.edges.npy", np.asfortranarray(edges))
np.savetxt("directed.edges", edges, header="source target weight")

nx.write_graphml(plain, "foreign.GraphML")
nx.write_gexf(plain, "foreign.GEXF")
nx.write_gml(plain, "foreign.GML")
nx.write_pajek(plain, "foreign.Pajek")
scipy.io.savemat("foreign.MAT-file", {"A": dense}, appendmat=False)
scipy.sparse.save_npz("foreign.dia.npz", matrix.todia())
scipy.sparse.save_npz("foreign.bsr.npz", matrix.tobsr())
scipy.sparse.save_npz("foreign.real.npz", matrix * 1j)

own = scipy.sparse.load_npz("own.npz")
own.check_format()
np.testing.assert_array_equal(own.toarray(), nx.to_numpy_array(directed).T)
