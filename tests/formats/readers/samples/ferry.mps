* Ferry crossings, in free format.
NAME ferry
ROWS
 N fuel
 G cars[north,morning]
 L crew_hours
 E balance
COLUMNS
 MARKER 'MARKER' 'INTORG'
 trips[north,morning] fuel 310.123456789012 cars[north,morning] 45
 trips[north,morning] crew_hours 3.5
 trips[north,evening] fuel 295 balance -1
 MARKER 'MARKER' 'INTEND'
 turned_away fuel 20 cars[north,morning] 1 $ a penalty
 overtime crew_hours -1 balance 2.5e-1
RHS
 RHS cars[north,morning] 200 crew_hours 12
RANGES
 RNG crew_hours 8
BOUNDS
 UP BND trips[north,morning] 6
 PL BND trips[north,evening]
 LO BND overtime -2
ENDATA
