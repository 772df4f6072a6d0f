\ Two ores, bought by the tonne, make a melt that is sold by the kilogram. Its gold is counted in
\ milligrams. The ores have nearly the same share of copper.
Minimize
 cost: 900 north + 1150 south - 1.3 melt
Subject To
 mass:   1000 north + 1000 south - melt = 0
 copper: 0.62 north + 0.63 south <= 50
 gold:   4000 north + 9000 south >= 500000
End
