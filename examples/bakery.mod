# Plan a morning's baking. The data come from CSV files and the plan goes to one.
# File names count from the working folder, so run it from this one:
#
#     mathprog bakery.mod

set PRODUCTS;
set RESOURCES;
set RECIPES within {PRODUCTS, RESOURCES};

param margin {PRODUCTS};                # profit on a tray
param most {PRODUCTS} >= 0;             # trays that can be sold
param supply {RESOURCES} >= 0;
param amount {RECIPES} > 0;             # used by a tray

# The fields in brackets make up the set. "~" names a field that differs from its parameter.
table products IN "CSV" "bakery-products.csv": PRODUCTS <- [product], margin, most ~ max_trays;
table resources IN "CSV" "bakery-resources.csv": RESOURCES <- [resource], supply;
table recipes IN "CSV" "bakery-recipes.csv": RECIPES <- [product, resource], amount;

var trays {p in PRODUCTS} >= 0, <= most[p];

maximize profit: sum {p in PRODUCTS} margin[p] * trays[p];

subject to usage {r in RESOURCES}: sum {(p, r) in RECIPES} amount[p, r] * trays[p] <= supply[r];

solve;

table plan {p in PRODUCTS} OUT "CSV" "bakery-plan.csv":
    p ~ product, round(trays[p], 2) ~ trays, round(margin[p] * trays[p], 2) ~ profit;

# The dual value of a constraint is what one more unit of its bound would earn.
printf "%-12s %6s %6s %14s\n", "Resource", "Used", "Supply", "One more earns";
printf {r in RESOURCES} "%-12s %6.1f %6g %14.2f\n", r, usage[r].val, supply[r], abs(usage[r].dual);
printf "The profit is %.2f. The plan is in bakery-plan.csv.\n", profit;

end;
