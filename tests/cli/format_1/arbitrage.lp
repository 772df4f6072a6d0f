\ Each column is an amount changed from one currency into the next.
\ The round trip turns 1 dollar into 0.92 * 163 * 0.0067 = 1.004732, as often as one likes.
Maximize
 dollars_gained: 0.0067 yen_to_dollars - dollars_to_euros
Subject To
 euros: 0.92 dollars_to_euros - euros_to_yen = 0
 yen:   163 euros_to_yen - yen_to_dollars = 0
End
