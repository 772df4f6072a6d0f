* A bakery plans a day's trays of bread, buns and cake for the most profit.
* Flour and butter are in kilograms, the oven in hours. At most 12 trays of cake sell.
NAME          BAKERY
OBJSENSE
    MAX
ROWS
 N  profit
 L  flour
 L  butter
 L  oven
COLUMNS
    bread     profit    14             flour     3
    bread     butter    0.1            oven      0.6
    buns      profit    11             flour     2
    buns      butter    0.4            oven      0.3
    cake      profit    19             flour     1
    cake      butter    0.9            oven      0.8
RHS
    stock     flour     100            butter    16
    stock     oven      24
BOUNDS
 UP demand    cake      12
ENDATA
