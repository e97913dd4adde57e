\ What to plant.
Maximize
 harvest: 3 beans + 2.5e0 peas - .5 weeds + 4kale(1,a)
   + 0 fallow + shed
Subject To \ areas in square metres
 soil: beans + peas + 2 kale(1,a) <= 40
 water:1.5e-1beans+2E+0peas-weeds>=-3
 beans - peas
   = 2
 sun: - weeds + 3
   shed =< 12
 idle: 0 fallow => -1
Bounds
 2 <= beans <= 30
 peas <= 25
 -inf <= weeds <= -1
 compost free
 kale(1,a) >= 1 pond = 2
Generals
 beans kale(1,a)
Binaries
 shed
End
