* pushfight export 1
* question: can White push an enemy piece off in this turn?
* format: mps
* moves: 1
* board: |-----|
* board: |#O.x-|
* board: |-----|
* `pushfight decode THIS-FILE SOLVER-OUTPUT` checks a solution
* var x1 from 1 a1
* var x2 to 1 b1
* var x3 flow 1 a1 right
* var x4 piece 1 a1
* var x5 king from 1 a1
* var x6 king 1 a1
* var x7 piece 1 b1
* var x8 king to 1 b1
* var x9 king 1 b1
* var x10 push b1 right
* var x11 lane b1 right
NAME          MATE
ROWS
 N  moves
 E  r1
 E  r2
 L  r3
 E  r4
 L  r5
 E  r6
 L  r7
 E  r8
 L  r9
 E  r10
 L  r11
 E  r12
 E  r13
 L  r14
 L  r15
 E  r16
COLUMNS
    MARKER    'MARKER'                 'INTORG'
    x1        moves                1
    x1        r1                   1
    x1        r2                   1
    x1        r3                  -1
    x2        moves                0
    x2        r6                  -1
    x2        r7                   1
    x2        r8                  -1
    x2        r9                  -1
    MARKER    'MARKER'                 'INTEND'
    x3        moves                0
    x3        r1                  -1
    x3        r6                   1
    x3        r7                  -1
    x4        moves                0
    x4        r2                   1
    x4        r5                  -1
    x5        moves                0
    x5        r3                   1
    x5        r4                   1
    x5        r12                 -1
    x6        moves                0
    x6        r4                   1
    x6        r5                   1
    x7        moves                0
    x7        r8                   1
    x7        r11                 -1
    x7        r15                 -1
    x8        moves                0
    x8        r9                   1
    x8        r10                 -1
    x8        r12                  1
    x9        moves                0
    x9        r10                  1
    x9        r11                  1
    x9        r14                 -1
    MARKER    'MARKER'                 'INTORG'
    x10       moves                0
    x10       r13                 -1
    x10       r14                  1
    x10       r16                  1
    MARKER    'MARKER'                 'INTEND'
    x11       moves                0
    x11       r13                  1
    x11       r15                  1
RHS
    RHS       r2                   1
    RHS       r4                   1
    RHS       r16                  1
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
ENDATA
