Minimize
 cost: x + y
Subject To
 need: x + y >= 1
Bounds
 3 <= x <= 2
End
