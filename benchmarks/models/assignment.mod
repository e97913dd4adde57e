# Send one crew to each site, at the least cost of travel over the globe.

set CREWS;
param crew_latitude{CREWS};
param crew_longitude{CREWS};
param rate{CREWS} > 0;
table crews IN "CSV" "crews.csv": CREWS <- [crew], crew_latitude ~ latitude, crew_longitude ~ longitude, rate;

set SITES;
param site_latitude{SITES};
param site_longitude{SITES};
table sites IN "CSV" "sites.csv": SITES <- [site], site_latitude ~ latitude, site_longitude ~ longitude;

param radian := 4 * atan(1) / 180;
param earth_radius := 6371;

param haversine{c in CREWS, s in SITES} :=
    sin(radian * (site_latitude[s] - crew_latitude[c]) / 2) ^ 2
    + cos(radian * crew_latitude[c]) * cos(radian * site_latitude[s])
    * sin(radian * (site_longitude[s] - crew_longitude[c]) / 2) ^ 2;
param distance{c in CREWS, s in SITES} :=
    2 * earth_radius * atan(sqrt(haversine[c, s]), sqrt(1 - haversine[c, s]));

var sent{CREWS, SITES} >= 0;

minimize travel: sum{c in CREWS, s in SITES} rate[c] * distance[c, s] * sent[c, s];

s.t. one_site{c in CREWS}: sum{s in SITES} sent[c, s] <= 1;
s.t. one_crew{s in SITES}: sum{c in CREWS} sent[c, s] = 1;

end;
