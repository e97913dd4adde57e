# Route several goods through one road network.

set NODES;
set GOODS;
set ARCS within NODES cross NODES;

param length{ARCS} > 0;
param capacity{ARCS} > 0;
param weight{GOODS} > 0;
param supply{GOODS, NODES} default 0;
param handling{NODES} > 0;

check{g in GOODS}: sum{n in NODES} supply[g, n] = 0;

var flow{GOODS, ARCS} >= 0;

minimize haulage: sum{g in GOODS, (i, j) in ARCS} weight[g] * length[i, j] * flow[g, i, j];

s.t. balance{g in GOODS, n in NODES}:
    sum{(n, j) in ARCS} flow[g, n, j] - sum{(i, n) in ARCS} flow[g, i, n] = supply[g, n];
s.t. road{(i, j) in ARCS}: sum{g in GOODS} weight[g] * flow[g, i, j] <= capacity[i, j];
s.t. yard{n in NODES}: sum{(i, n) in ARCS, g in GOODS} flow[g, i, n] <= handling[n];

end;
