package lapd

var CheckSequence = checkSequence
