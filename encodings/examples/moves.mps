* pushfight export 1
* question: can White push an enemy piece off in this turn?
* format: mps
* moves: 2
* board: |-###--|
* board: |#Oo.#-|
* board: |#o..x-|
* board: |-####-|
* `pushfight decode THIS-FILE SOLVER-OUTPUT` checks a solution
* var x1 from 1 a1
* var x2 from 1 b2
* var x3 to 1 b1
* var x4 to 1 c1
* var x5 to 1 c2
* var x6 flow 1 c1 up
* var x7 flow 1 b2 down
* var x8 flow 1 c2 down
* var x9 flow 1 c1 left
* var x10 flow 1 a1 right
* var x11 flow 1 b1 right
* var x12 flow 1 b2 right
* var x13 piece 1 a1
* var x14 piece 1 b1
* var x15 piece 1 c1
* var x16 piece 1 b2
* var x17 piece 1 c2
* var x18 from 2 a1
* var x19 from 2 b1
* var x20 from 2 c1
* var x21 from 2 a2
* var x22 from 2 b2
* var x23 from 2 c2
* var x24 to 2 a1
* var x25 to 2 b1
* var x26 to 2 c1
* var x27 to 2 b2
* var x28 to 2 c2
* var x29 flow 2 b1 up
* var x30 flow 2 c1 up
* var x31 flow 2 a2 down
* var x32 flow 2 b2 down
* var x33 flow 2 c2 down
* var x34 flow 2 b1 left
* var x35 flow 2 c1 left
* var x36 flow 2 c2 left
* var x37 flow 2 a1 right
* var x38 flow 2 b1 right
* var x39 flow 2 a2 right
* var x40 flow 2 b2 right
* var x41 piece 2 a1
* var x42 king to 2 a1
* var x43 king 2 a1
* var x44 piece 2 b1
* var x45 king to 2 b1
* var x46 king 2 b1
* var x47 piece 2 c1
* var x48 king to 2 c1
* var x49 king 2 c1
* var x50 piece 2 a2
* var x51 king from 2 a2
* var x52 king 2 a2
* var x53 piece 2 b2
* var x54 king to 2 b2
* var x55 king 2 b2
* var x56 piece 2 c2
* var x57 king to 2 c2
* var x58 king 2 c2
* var x59 push b1 right
* var x60 lane b1 right
* var x61 push c1 right
* var x62 lane c1 right
NAME          MATE
ROWS
 N  moves
 E  r1
 E  r2
 E  r3
 L  r4
 L  r5
 E  r6
 E  r7
 L  r8
 L  r9
 E  r10
 E  r11
 E  r12
 E  r13
 L  r14
 L  r15
 E  r16
 L  r17
 E  r18
 L  r19
 L  r20
 E  r21
 L  r22
 L  r23
 E  r24
 L  r25
 E  r26
 L  r27
 L  r28
 E  r29
 L  r30
 L  r31
 E  r32
 L  r33
 E  r34
 L  r35
 L  r36
 E  r37
 L  r38
 L  r39
 E  r40
 L  r41
 E  r42
 E  r43
 L  r44
 E  r45
 L  r46
 E  r47
 L  r48
 L  r49
 E  r50
 L  r51
 L  r52
 E  r53
 L  r54
 E  r55
 L  r56
 L  r57
 E  r58
 L  r59
 L  r60
 E  r61
 L  r62
 E  r63
 L  r64
 E  r65
 L  r66
 L  r67
 E  r68
 L  r69
 L  r70
 E  r71
COLUMNS
    MARKER    'MARKER'                 'INTORG'
    x1        moves                1
    x1        r1                   1
    x1        r2                   1
    x1        r17                  1
    x1        r64                 -1
    x2        moves                1
    x2        r11                  1
    x2        r12                  1
    x2        r17                  1
    x2        r64                 -1
    x3        moves                0
    x3        r3                  -1
    x3        r5                   1
    x3        r6                  -1
    x4        moves                0
    x4        r7                  -1
    x4        r9                   1
    x4        r10                 -1
    x5        moves                0
    x5        r13                 -1
    x5        r15                  1
    x5        r16                 -1
    MARKER    'MARKER'                 'INTEND'
    x6        moves                0
    x6        r7                  -1
    x6        r13                  1
    x6        r14                  1
    x6        r15                 -1
    x7        moves                0
    x7        r3                   1
    x7        r4                   1
    x7        r5                  -1
    x7        r11                 -1
    x8        moves                0
    x8        r7                   1
    x8        r8                   1
    x8        r9                  -1
    x8        r13                 -1
    x9        moves                0
    x9        r3                   1
    x9        r4                   1
    x9        r5                  -1
    x9        r7                  -1
    x10       moves                0
    x10       r1                  -1
    x10       r3                   1
    x10       r4                   1
    x10       r5                  -1
    x11       moves                0
    x11       r3                  -1
    x11       r7                   1
    x11       r8                   1
    x11       r9                  -1
    x12       moves                0
    x12       r11                 -1
    x12       r13                  1
    x12       r14                  1
    x12       r15                 -1
    x13       moves                0
    x13       r2                   1
    x13       r19                  1
    x13       r21                 -1
    x13       r22                 -1
    x14       moves                0
    x14       r6                   1
    x14       r27                  1
    x14       r29                 -1
    x14       r30                 -1
    x15       moves                0
    x15       r10                  1
    x15       r35                  1
    x15       r37                 -1
    x15       r38                 -1
    x16       moves                0
    x16       r12                  1
    x16       r48                  1
    x16       r50                 -1
    x16       r51                 -1
    x17       moves                0
    x17       r16                  1
    x17       r56                  1
    x17       r58                 -1
    x17       r59                 -1
    MARKER    'MARKER'                 'INTORG'
    x18       moves                1
    x18       r18                  1
    x18       r21                  1
    x18       r22                  1
    x18       r64                  1
    x19       moves                1
    x19       r26                  1
    x19       r29                  1
    x19       r30                  1
    x19       r64                  1
    x20       moves                1
    x20       r34                  1
    x20       r37                  1
    x20       r38                  1
    x20       r64                  1
    x21       moves                1
    x21       r42                  1
    x21       r43                  1
    x21       r44                 -1
    x21       r64                  1
    x22       moves                1
    x22       r47                  1
    x22       r50                  1
    x22       r51                  1
    x22       r64                  1
    x23       moves                1
    x23       r55                  1
    x23       r58                  1
    x23       r59                  1
    x23       r64                  1
    x24       moves                0
    x24       r18                 -1
    x24       r20                  1
    x24       r21                 -1
    x24       r23                 -1
    x25       moves                0
    x25       r26                 -1
    x25       r28                  1
    x25       r29                 -1
    x25       r31                 -1
    x26       moves                0
    x26       r34                 -1
    x26       r36                  1
    x26       r37                 -1
    x26       r39                 -1
    x27       moves                0
    x27       r47                 -1
    x27       r49                  1
    x27       r50                 -1
    x27       r52                 -1
    x28       moves                0
    x28       r55                 -1
    x28       r57                  1
    x28       r58                 -1
    x28       r60                 -1
    MARKER    'MARKER'                 'INTEND'
    x29       moves                0
    x29       r26                 -1
    x29       r47                  1
    x29       r48                  1
    x29       r49                 -1
    x30       moves                0
    x30       r34                 -1
    x30       r55                  1
    x30       r56                  1
    x30       r57                 -1
    x31       moves                0
    x31       r18                  1
    x31       r19                  1
    x31       r20                 -1
    x31       r42                 -1
    x32       moves                0
    x32       r26                  1
    x32       r27                  1
    x32       r28                 -1
    x32       r47                 -1
    x33       moves                0
    x33       r34                  1
    x33       r35                  1
    x33       r36                 -1
    x33       r55                 -1
    x34       moves                0
    x34       r18                  1
    x34       r19                  1
    x34       r20                 -1
    x34       r26                 -1
    x35       moves                0
    x35       r26                  1
    x35       r27                  1
    x35       r28                 -1
    x35       r34                 -1
    x36       moves                0
    x36       r47                  1
    x36       r48                  1
    x36       r49                 -1
    x36       r55                 -1
    x37       moves                0
    x37       r18                 -1
    x37       r26                  1
    x37       r27                  1
    x37       r28                 -1
    x38       moves                0
    x38       r26                 -1
    x38       r34                  1
    x38       r35                  1
    x38       r36                 -1
    x39       moves                0
    x39       r42                 -1
    x39       r47                  1
    x39       r48                  1
    x39       r49                 -1
    x40       moves                0
    x40       r47                 -1
    x40       r55                  1
    x40       r56                  1
    x40       r57                 -1
    x41       moves                0
    x41       r21                  1
    x41       r25                 -1
    x42       moves                0
    x42       r23                  1
    x42       r24                 -1
    x42       r63                  1
    x43       moves                0
    x43       r24                  1
    x43       r25                  1
    x44       moves                0
    x44       r29                  1
    x44       r33                 -1
    x44       r67                 -1
    x45       moves                0
    x45       r31                  1
    x45       r32                 -1
    x45       r63                  1
    x46       moves                0
    x46       r32                  1
    x46       r33                  1
    x46       r66                 -1
    x47       moves                0
    x47       r37                  1
    x47       r41                 -1
    x47       r70                 -1
    x48       moves                0
    x48       r39                  1
    x48       r40                 -1
    x48       r63                  1
    x49       moves                0
    x49       r40                  1
    x49       r41                  1
    x49       r69                 -1
    x50       moves                0
    x50       r43                  1
    x50       r46                 -1
    x51       moves                0
    x51       r44                  1
    x51       r45                  1
    x51       r63                 -1
    x52       moves                0
    x52       r45                  1
    x52       r46                  1
    x53       moves                0
    x53       r50                  1
    x53       r54                 -1
    x54       moves                0
    x54       r52                  1
    x54       r53                 -1
    x54       r63                  1
    x55       moves                0
    x55       r53                  1
    x55       r54                  1
    x56       moves                0
    x56       r58                  1
    x56       r62                 -1
    x57       moves                0
    x57       r60                  1
    x57       r61                 -1
    x57       r63                  1
    x58       moves                0
    x58       r61                  1
    x58       r62                  1
    MARKER    'MARKER'                 'INTORG'
    x59       moves                0
    x59       r65                 -1
    x59       r66                  1
    x59       r71                  1
    MARKER    'MARKER'                 'INTEND'
    x60       moves                0
    x60       r65                  1
    x60       r67                  1
    x60       r68                 -1
    MARKER    'MARKER'                 'INTORG'
    x61       moves                0
    x61       r68                 -1
    x61       r69                  1
    x61       r71                  1
    MARKER    'MARKER'                 'INTEND'
    x62       moves                0
    x62       r68                  1
    x62       r70                  1
RHS
    RHS       r2                   1
    RHS       r4                   1
    RHS       r8                   1
    RHS       r12                  1
    RHS       r14                  1
    RHS       r17                  1
    RHS       r19                  1
    RHS       r27                  1
    RHS       r35                  1
    RHS       r43                  1
    RHS       r45                  1
    RHS       r48                  1
    RHS       r56                  1
    RHS       r71                  1
BOUNDS
 UP BOUND     x1                   1
 UP BOUND     x2                   1
 UP BOUND     x3                   1
 UP BOUND     x4                   1
 UP BOUND     x5                   1
 UP BOUND     x6                   1
 UP BOUND     x7                   1
 UP BOUND     x8                   1
 UP BOUND     x9                   1
 UP BOUND     x10                  1
 UP BOUND     x11                  1
 UP BOUND     x12                  1
 UP BOUND     x13                  1
 UP BOUND     x14                  1
 UP BOUND     x15                  1
 UP BOUND     x16                  1
 UP BOUND     x17                  1
 UP BOUND     x18                  1
 UP BOUND     x19                  1
 UP BOUND     x20                  1
 UP BOUND     x21                  1
 UP BOUND     x22                  1
 UP BOUND     x23                  1
 UP BOUND     x24                  1
 UP BOUND     x25                  1
 UP BOUND     x26                  1
 UP BOUND     x27                  1
 UP BOUND     x28                  1
 UP BOUND     x29                  1
 UP BOUND     x30                  1
 UP BOUND     x31                  1
 UP BOUND     x32                  1
 UP BOUND     x33                  1
 UP BOUND     x34                  1
 UP BOUND     x35                  1
 UP BOUND     x36                  1
 UP BOUND     x37                  1
 UP BOUND     x38                  1
 UP BOUND     x39                  1
 UP BOUND     x40                  1
 UP BOUND     x41                  1
 UP BOUND     x42                  1
 UP BOUND     x43                  1
 UP BOUND     x44                  1
 UP BOUND     x45                  1
 UP BOUND     x46                  1
 UP BOUND     x47                  1
 UP BOUND     x48                  1
 UP BOUND     x49                  1
 UP BOUND     x50                  1
 UP BOUND     x51                  1
 UP BOUND     x52                  1
 UP BOUND     x53                  1
 UP BOUND     x54                  1
 UP BOUND     x55                  1
 UP BOUND     x56                  1
 UP BOUND     x57                  1
 UP BOUND     x58                  1
 UP BOUND     x59                  1
 UP BOUND     x60                  1
 UP BOUND     x61                  1
 UP BOUND     x62                  1
ENDATA
