\ pushfight export 1
\ question: can White push an enemy piece off in this turn?
\ format: lp
\ moves: 2
\ board: |-###--|
\ board: |#Oo.#-|
\ board: |#o..x-|
\ board: |-####-|
\ `pushfight decode THIS-FILE SOLVER-OUTPUT` checks a solution
Minimize
 moves: + 1 x1 + 1 x2 + 0 x3 + 0 x4 + 0 x5 + 0 x6 + 0 x7 + 0 x8
  + 0 x9 + 0 x10 + 0 x11 + 0 x12 + 0 x13 + 0 x14 + 0 x15 + 0 x16
  + 0 x17 + 1 x18 + 1 x19 + 1 x20 + 1 x21 + 1 x22 + 1 x23 + 0 x24
  + 0 x25 + 0 x26 + 0 x27 + 0 x28 + 0 x29 + 0 x30 + 0 x31 + 0 x32
  + 0 x33 + 0 x34 + 0 x35 + 0 x36 + 0 x37 + 0 x38 + 0 x39 + 0 x40
  + 0 x41 + 0 x42 + 0 x43 + 0 x44 + 0 x45 + 0 x46 + 0 x47 + 0 x48
  + 0 x49 + 0 x50 + 0 x51 + 0 x52 + 0 x53 + 0 x54 + 0 x55 + 0 x56
  + 0 x57 + 0 x58 + 0 x59 + 0 x60 + 0 x61 + 0 x62
Subject To
 r1: + 1 x1 - 1 x10 = 0
 r2: + 1 x13 + 1 x1 = 1
 r3: + 1 x7 + 1 x10 + 1 x9 - 1 x11 - 1 x3 = 0
 r4: + 1 x7 + 1 x10 + 1 x9 <= 1
 r5: + 1 x3 - 1 x7 - 1 x10 - 1 x9 <= 0
 r6: + 1 x14 - 1 x3 = 0
 r7: + 1 x8 + 1 x11 - 1 x6 - 1 x9 - 1 x4 = 0
 r8: + 1 x8 + 1 x11 <= 1
 r9: + 1 x4 - 1 x8 - 1 x11 <= 0
 r10: + 1 x15 - 1 x4 = 0
 r11: + 1 x2 - 1 x7 - 1 x12 = 0
 r12: + 1 x16 + 1 x2 = 1
 r13: + 1 x6 + 1 x12 - 1 x8 - 1 x5 = 0
 r14: + 1 x6 + 1 x12 <= 1
 r15: + 1 x5 - 1 x6 - 1 x12 <= 0
 r16: + 1 x17 - 1 x5 = 0
 r17: + 1 x1 + 1 x2 <= 1
 r18: + 1 x31 + 1 x34 + 1 x18 - 1 x37 - 1 x24 = 0
 r19: + 1 x31 + 1 x34 + 1 x13 <= 1
 r20: + 1 x24 - 1 x31 - 1 x34 <= 0
 r21: + 1 x41 + 1 x18 - 1 x13 - 1 x24 = 0
 r22: + 1 x18 - 1 x13 <= 0
 r23: + 1 x42 - 1 x24 <= 0
 r24: + 1 x43 - 1 x42 = 0
 r25: + 1 x43 - 1 x41 <= 0
 r26: + 1 x32 + 1 x37 + 1 x35 + 1 x19 - 1 x29 - 1 x34 - 1 x38 - 1 x25 = 0
 r27: + 1 x32 + 1 x37 + 1 x35 + 1 x14 <= 1
 r28: + 1 x25 - 1 x32 - 1 x37 - 1 x35 <= 0
 r29: + 1 x44 + 1 x19 - 1 x14 - 1 x25 = 0
 r30: + 1 x19 - 1 x14 <= 0
 r31: + 1 x45 - 1 x25 <= 0
 r32: + 1 x46 - 1 x45 = 0
 r33: + 1 x46 - 1 x44 <= 0
 r34: + 1 x33 + 1 x38 + 1 x20 - 1 x30 - 1 x35 - 1 x26 = 0
 r35: + 1 x33 + 1 x38 + 1 x15 <= 1
 r36: + 1 x26 - 1 x33 - 1 x38 <= 0
 r37: + 1 x47 + 1 x20 - 1 x15 - 1 x26 = 0
 r38: + 1 x20 - 1 x15 <= 0
 r39: + 1 x48 - 1 x26 <= 0
 r40: + 1 x49 - 1 x48 = 0
 r41: + 1 x49 - 1 x47 <= 0
 r42: + 1 x21 - 1 x31 - 1 x39 = 0
 r43: + 1 x50 + 1 x21 = 1
 r44: + 1 x51 - 1 x21 <= 0
 r45: + 1 x52 + 1 x51 = 1
 r46: + 1 x52 - 1 x50 <= 0
 r47: + 1 x29 + 1 x39 + 1 x36 + 1 x22 - 1 x32 - 1 x40 - 1 x27 = 0
 r48: + 1 x29 + 1 x39 + 1 x36 + 1 x16 <= 1
 r49: + 1 x27 - 1 x29 - 1 x39 - 1 x36 <= 0
 r50: + 1 x53 + 1 x22 - 1 x16 - 1 x27 = 0
 r51: + 1 x22 - 1 x16 <= 0
 r52: + 1 x54 - 1 x27 <= 0
 r53: + 1 x55 - 1 x54 = 0
 r54: + 1 x55 - 1 x53 <= 0
 r55: + 1 x30 + 1 x40 + 1 x23 - 1 x33 - 1 x36 - 1 x28 = 0
 r56: + 1 x30 + 1 x40 + 1 x17 <= 1
 r57: + 1 x28 - 1 x30 - 1 x40 <= 0
 r58: + 1 x56 + 1 x23 - 1 x17 - 1 x28 = 0
 r59: + 1 x23 - 1 x17 <= 0
 r60: + 1 x57 - 1 x28 <= 0
 r61: + 1 x58 - 1 x57 = 0
 r62: + 1 x58 - 1 x56 <= 0
 r63: + 1 x42 + 1 x45 + 1 x48 + 1 x54 + 1 x57 - 1 x51 = 0
 r64: + 1 x18 + 1 x19 + 1 x20 + 1 x21 + 1 x22 + 1 x23 - 1 x1 - 1 x2 <= 0
 r65: + 1 x60 - 1 x59 = 0
 r66: + 1 x59 - 1 x46 <= 0
 r67: + 1 x60 - 1 x44 <= 0
 r68: + 1 x62 - 1 x60 - 1 x61 = 0
 r69: + 1 x61 - 1 x49 <= 0
 r70: + 1 x62 - 1 x47 <= 0
 r71: + 1 x59 + 1 x61 = 1
Bounds
 0 <= x6 <= 1
 0 <= x7 <= 1
 0 <= x8 <= 1
 0 <= x9 <= 1
 0 <= x10 <= 1
 0 <= x11 <= 1
 0 <= x12 <= 1
 0 <= x13 <= 1
 0 <= x14 <= 1
 0 <= x15 <= 1
 0 <= x16 <= 1
 0 <= x17 <= 1
 0 <= x29 <= 1
 0 <= x30 <= 1
 0 <= x31 <= 1
 0 <= x32 <= 1
 0 <= x33 <= 1
 0 <= x34 <= 1
 0 <= x35 <= 1
 0 <= x36 <= 1
 0 <= x37 <= 1
 0 <= x38 <= 1
 0 <= x39 <= 1
 0 <= x40 <= 1
 0 <= x41 <= 1
 0 <= x42 <= 1
 0 <= x43 <= 1
 0 <= x44 <= 1
 0 <= x45 <= 1
 0 <= x46 <= 1
 0 <= x47 <= 1
 0 <= x48 <= 1
 0 <= x49 <= 1
 0 <= x50 <= 1
 0 <= x51 <= 1
 0 <= x52 <= 1
 0 <= x53 <= 1
 0 <= x54 <= 1
 0 <= x55 <= 1
 0 <= x56 <= 1
 0 <= x57 <= 1
 0 <= x58 <= 1
 0 <= x60 <= 1
 0 <= x62 <= 1
Binaries
 x1
 x2
 x3
 x4
 x5
 x18
 x19
 x20
 x21
 x22
 x23
 x24
 x25
 x26
 x27
 x28
 x59
 x61
End
\ var x1 from 1 a1
\ var x2 from 1 b2
\ var x3 to 1 b1
\ var x4 to 1 c1
\ var x5 to 1 c2
\ var x6 flow 1 c1 up
\ var x7 flow 1 b2 down
\ var x8 flow 1 c2 down
\ var x9 flow 1 c1 left
\ var x10 flow 1 a1 right
\ var x11 flow 1 b1 right
\ var x12 flow 1 b2 right
\ var x13 piece 1 a1
\ var x14 piece 1 b1
\ var x15 piece 1 c1
\ var x16 piece 1 b2
\ var x17 piece 1 c2
\ var x18 from 2 a1
\ var x19 from 2 b1
\ var x20 from 2 c1
\ var x21 from 2 a2
\ var x22 from 2 b2
\ var x23 from 2 c2
\ var x24 to 2 a1
\ var x25 to 2 b1
\ var x26 to 2 c1
\ var x27 to 2 b2
\ var x28 to 2 c2
\ var x29 flow 2 b1 up
\ var x30 flow 2 c1 up
\ var x31 flow 2 a2 down
\ var x32 flow 2 b2 down
\ var x33 flow 2 c2 down
\ var x34 flow 2 b1 left
\ var x35 flow 2 c1 left
\ var x36 flow 2 c2 left
\ var x37 flow 2 a1 right
\ var x38 flow 2 b1 right
\ var x39 flow 2 a2 right
\ var x40 flow 2 b2 right
\ var x41 piece 2 a1
\ var x42 king to 2 a1
\ var x43 king 2 a1
\ var x44 piece 2 b1
\ var x45 king to 2 b1
\ var x46 king 2 b1
\ var x47 piece 2 c1
\ var x48 king to 2 c1
\ var x49 king 2 c1
\ var x50 piece 2 a2
\ var x51 king from 2 a2
\ var x52 king 2 a2
\ var x53 piece 2 b2
\ var x54 king to 2 b2
\ var x55 king 2 b2
\ var x56 piece 2 c2
\ var x57 king to 2 c2
\ var x58 king 2 c2
\ var x59 push b1 right
\ var x60 lane b1 right
\ var x61 push c1 right
\ var x62 lane c1 right
