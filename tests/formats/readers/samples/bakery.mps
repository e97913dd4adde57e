* A bakery's plan for one day, in fixed format with every section.
NAME          BAKERY
ROWS
 L  OVEN
 N  COST
 G  ORDERS
 E  FLOUR
 E  SHELF
 N  WASTE
 L  STAFF
COLUMNS
    BREAD     COST               1.5   OVEN                2.
              ORDERS               1   FLOUR              .75
              WASTE             0.02
    ROLLS     COST             4e-01   ORDERS             0.2
    ROLLS     SHELF                1   FLOUR          1.25E-1
    M1        'MARKER'                 'INTORG'
    CAKES     COST              -3.5   OVEN                +6
    CAKES     STAFF                2   $ iced by hand
    NIGHT     COST                40   OVEN              -100
    M2        'MARKER'                 'INTEND'
    STOCK     FLOUR               -1   SHELF                0
    LOAN      COST              0.01   STAFF               -1
    RENT      COST                 1
    TARTS     SHELF                2   STAFF                1
    VAN       COST                12   ORDERS               9
RHS
    LIMITS    OVEN               300   ORDERS              80
              SHELF               50   STAFF               16
RANGES
    SPREAD    ORDERS              40   SHELF              -20
    SPREAD    OVEN               250   FLOUR                5
BOUNDS
 LO LIMITS    BREAD               10
 UP LIMITS    BREAD              120
 UP           CAKES               12
 FR LIMITS    STOCK
 MI LIMITS    LOAN
 UP LIMITS    LOAN                -1
 FX LIMITS    RENT                25
 LI LIMITS    TARTS                2
 UI LIMITS    TARTS                9
 BV LIMITS    VAN
 PL LIMITS    ROLLS
ENDATA
