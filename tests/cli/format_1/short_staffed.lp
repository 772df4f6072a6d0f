\ Three nurses cannot cover a ward's week: the shifts need 112 hours, and they can give 110.
Minimize
 wages: 30 ana_day + 38 ana_night + 28 ben_day + 35 ben_night + 32 cho_day
Subject To
 days:    ana_day + ben_day + cho_day >= 64
 nights:  ana_night + ben_night >= 48
 ana:     ana_day + ana_night <= 40
 ben:     ben_day + ben_night <= 40
 senior:  ana_day + cho_day >= 16
Bounds
 cho_day <= 30
End
