\ pushfight export 1
\ question: can White push an enemy piece off in this turn?
\ format: lp
\ moves: 1
\ board: |-----|
\ board: |#O.x-|
\ board: |-----|
\ `pushfight decode THIS-FILE SOLVER-OUTPUT` checks a solution
Minimize
 moves: + 1 x1 + 0 x2 + 0 x3 + 0 x4 + 0 x5 + 0 x6 + 0 x7 + 0 x8
  + 0 x9 + 0 x10 + 0 x11
Subject To
 r1: + 1 x1 - 1 x3 = 0
 r2: + 1 x4 + 1 x1 = 1
 r3: + 1 x5 - 1 x1 <= 0
 r4: + 1 x6 + 1 x5 = 1
 r5: + 1 x6 - 1 x4 <= 0
 r6: + 1 x3 - 1 x2 = 0
 r7: + 1 x2 - 1 x3 <= 0
 r8: + 1 x7 - 1 x2 = 0
 r9: + 1 x8 - 1 x2 <= 0
 r10: + 1 x9 - 1 x8 = 0
 r11: + 1 x9 - 1 x7 <= 0
 r12: + 1 x8 - 1 x5 = 0
 r13: + 1 x11 - 1 x10 = 0
 r14: + 1 x10 - 1 x9 <= 0
 r15: + 1 x11 - 1 x7 <= 0
 r16: + 1 x10 = 1
Bounds
 0 <= x3 <= 1
 0 <= x4 <= 1
 0 <= x5 <= 1
 0 <= x6 <= 1
 0 <= x7 <= 1
 0 <= x8 <= 1
 0 <= x9 <= 1
 0 <= x11 <= 1
Binaries
 x1
 x2
 x10
End
\ var x1 from 1 a1
\ var x2 to 1 b1
\ var x3 flow 1 a1 right
\ var x4 piece 1 a1
\ var x5 king from 1 a1
\ var x6 king 1 a1
\ var x7 piece 1 b1
\ var x8 king to 1 b1
\ var x9 king 1 b1
\ var x10 push b1 right
\ var x11 lane b1 right
