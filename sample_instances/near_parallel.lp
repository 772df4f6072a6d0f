\ Two weighings fix a blend exactly: 40 parts of the light grade and 60 of the heavy one.
\ The rows differ by less than a floating-point solver's tolerance, so it takes them for
\ one row, and reports that 100 parts can be light.
Maximize
 share: light
Subject To
 volume: light + heavy = 100
 mass:   light + 1.0000000002 heavy = 100.000000012
End
