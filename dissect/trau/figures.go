package trau

// The figures. Octets count from 1, and the first bit sent is on the left.

// FR, EFR and idle speech: TS 48.060 §5.1.1, §5.4.
var figureSpeech = mustFigure(Rate16, `
	 1   0     0     0     0     0     0     0     0
	 2   0     0     0     0     0     0     0     0
	 3   1     C1    C2    C3    C4    C5    C6    C7
	 4   C8    C9    C10   C11   C12   C13   C14   C15
	 5   1     D1    D2    D3    D4    D5    D6    D7
	 6   D8    D9    D10   D11   D12   D13   D14   D15
	 :
	39   1     D256  D257  D258  D259  D260  C16   C17
	40   C18   C19   C20   C21   T1    T2    T3    T4`)

// TS 48.060 §5.1.2.
var figureAMR = mustFigure(Rate16, `
	 1   0     0     0     0     0     0     0     0
	 2   0     0     0     0     0     0     0     0
	 3   1     C1    C2    C3    C4    C5    C6    C7
	 4   C8    C9    C10   C11   C12   C13   C14   C15
	 5   1     C16   C17   C18   C19   C20   C21   C22
	 6   C23   C24   C25   D1    D2    D3    D4    D5
	 7   1     D6    D7    D8    D9    D10   D11   D12
	 8   D13   D14   D15   D16   D17   D18   D19   D20
	 :
	39   1     D246  D247  D248  D249  D250  D251  D252
	40   D253  D254  D255  D256  T1    T2    T3    T4`)

// TS 48.061 §5.1.1.1.
var figureHR = mustFigure(Rate16, `
	 1   0     0     0     0     0     0     0     0
	 2   0     0     0     0     0     0     0     0
	 3   1     C1    C2    C3    C4    C5    C6    C7
	 4   C8    C9    C10   C11   C12   C13   C14   C15
	 5   1     UFI   D1    D2    D3    D4    D5    D6
	 6   D7    D8    D9    D10   D11   D12   D13   D14
	 7   1     D15   D16   D17   D18   D19   D20   D21
	 :
	11   1     CRC2  CRC1  CRC0  D45   D46   D47   D48
	12   D49   D50   D51   D52   D53   D54   D55   D56
	13   1     D57   D58   D59   D60   D61   D62   D63
	 :
	20   D109  D110  D111  D112  -     -     -     -
	21   1     -     -     -     -     -     -     -
	22   -     -     -     -     -     -     -     -
	 :
	39   1     -     -     -     -     -     C16   C17
	40   C18   C19   C20   C21   T1    T2    T3    T4`)

// TS 48.061 §5.1.3, which TS 48.060 §5.2 shares.
var figureOAM = mustFigure(Rate16, `
	 1   0     0     0     0     0     0     0     0
	 2   0     0     0     0     0     0     0     0
	 3   1     C1    C2    C3    C4    C5    C6    C7
	 4   C8    C9    C10   C11   C12   C13   C14   C15
	 5   1     D1    D2    D3    D4    D5    D6    D7
	 6   D8    D9    D10   D11   D12   D13   D14   D15
	 :
	39   1     D256  D257  D258  D259  D260  D261  D262
	40   D263  D264  S1    S2    S3    S4    S5    S6`)

// Data and 14.5 kbit/s sync: TS 48.060 §5.3. Every octet opens with a 1, but only
// every second one belongs to the 35-bit pattern.
var figureData = mustFigure(Rate16, `
	 1   0     0     0     0     0     0     0     0
	 2   0     0     0     0     0     0     0     0
	 3   1     C1    C2    C3    C4    C5    C6    C7
	 4   C8    C9    C10   C11   C12   C13   C14   C15
	 5   1     D1    D2    D3    D4    D5    D6    D7
	 6   -     D8    D9    D10   D11   D12   D13   D14
	 :
	40   -     D246  D247  D248  D249  D250  D251  D252`)

// TS 48.061 §5.1.2.
var figureHRData = mustFigure(Rate16, `
	 1   0     0     0     0     0     0     0     0
	 2   0     0     0     0     0     0     0     0
	 3   1     C1    C2    C3    C4    C5    C6    C7
	 4   C8    C9    C10   C11   C12   C13   C14   C15
	 5   1     D1    D2    D3    D4    D5    D6    D7
	 6   -     D8    D9    D10   D11   D12   D13   D14
	 :
	13   1     D57   D58   D59   D60   D61   D62   D63
	14   -     -     -     -     -     -     -     -
	15   1     -     -     -     -     -     -     -
	 :
	23   1     D'1   D'2   D'3   D'4   D'5   D'6   D'7
	24   -     D'8   D'9   D'10  D'11  D'12  D'13  D'14
	 :
	31   1     D'57  D'58  D'59  D'60  D'61  D'62  D'63
	32   -     -     -     -     -     -     -     -
	33   1     -     -     -     -     -     -     -
	 :
	40   -     -     -     -     -     -     -     -`)

// E-TRAU: TS 48.060 §5.3. It has no synchronisation bits after the third octet.
var figureExtendedData = mustFigure(Rate16, `
	 1   0     0     0     0     0     0     0     0
	 2   0     0     0     0     0     0     0     0
	 3   1     C1    C2    C3    C4    C5    C6    C7
	 4   C8    C9    C10   C11   C12   C13   M1    M2
	 5   D1    D2    D3    D4    D5    D6    D7    D8
	 6   D9    D10   D11   D12   D13   D14   D15   D16
	 :
	40   D281  D282  D283  D284  D285  D286  D287  D288`)

// Generic configuration frame: TS 48.060, for TS 28.062 annex H.
var figureConfig = mustFigure(Rate16, `
	 1   0     0     0     0     0     0     0     0
	 2   0     0     0     0     0     0     0     0
	 3   1     C1    C2    C3    C4    C5    D1    D2
	 4   D3    D4    D5    D6    D7    D8    D9    D10
	 5   1     D11   D12   D13   D14   D15   D16   D17
	 :
	40   D273  D274  D275  D276  T1    T2    T3    T4`)

// All that is known of a 16 kbit/s frame of unknown type.
var figureUnknown = mustFigure(Rate16, `
	 1   0     0     0     0     0     0     0     0
	 2   0     0     0     0     0     0     0     0
	 3   1     C1    C2    C3    C4    C5    ?     ?
	 4   ?     ?     ?     ?     ?     ?     ?     ?
	 5   1     ?     ?     ?     ?     ?     ?     ?
	 :
	40   ?     ?     ?     ?     ?     ?     ?     ?`)

// TS 48.061 §5.2.1.1.
var figureHR8 = mustFigure(Rate8, `
	 1   0     0     0     0     0     0     0     0
	 2   1     C1    C2    C3    C4    C5    XC1   XC2
	 3   0     1     XC3   XC4   XC5   XC6   D1    D2
	 4   1     D3    D4    D5    D6    D7    D8    D9
	 5   1     D10   D11   D12   D13   D14   D15   D16
	 :
	10   1     CRC2  CRC1  CRC0  D45   D46   D47   D48
	11   1     D49   D50   D51   D52   D53   D54   D55
	12   1     D56   D57   D58   D59   D60   D61   D62
	 :
	20   1     D112  C6    C7    C8    C9    T1    T2`)

// TS 48.061 §5.2.2.
var figureData8 = mustFigure(Rate8, `
	 1   0     0     0     0     0     0     0     0
	 2   1     C1    C2    C3    C4    C5    D1    D2
	 3   0     1     D3    D4    D5    D6    D7    D8
	 4   1     D9    D10   D11   D12   D13   D14   D15
	 5   1     D16   D17   D18   D19   D20   D21   D22
	 :
	11   1     D58   D59   D60   D61   D62   D63   D'1
	12   1     D'2   D'3   D'4   D'5   D'6   D'7   D'8
	13   1     D'9   D'10  D'11  D'12  D'13  D'14  D'15
	 :
	20   1     D'58  D'59  D'60  D'61  D'62  D'63  -`)

// TS 48.061 §5.2.3.
var figureOAM8 = mustFigure(Rate8, `
	 1   0     0     0     0     0     0     0     0
	 2   1     C1    C2    C3    C4    C5    XC1   XC2
	 3   0     1     XC3   XC4   XC5   XC6   D1    D2
	 4   1     D3    D4    D5    D6    D7    D8    D9
	 5   1     D10   D11   D12   D13   D14   D15   D16
	 :
	20   1     D115  D116  D117  D118  D119  D120  -`)

// TS 48.061 §5.2.1.3.
var figureConfig8 = mustFigure(Rate8, `
	 1   0     0     0     0     0     0     0     0
	 2   1     C1    C2    C3    C4    C5    D1    D2
	 3   0     1     D3    D4    D5    D6    D7    D8
	 4   1     D9    D10   D11   D12   D13   D14   D15
	 5   1     D16   D17   D18   D19   D20   D21   D22
	 :
	20   1     D121  D122  D123  D124  D125  T1    T2`)

// All that is known of an 8 kbit/s frame of unknown type.
var figureUnknown8 = mustFigure(Rate8, `
	 1   0     0     0     0     0     0     0     0
	 2   1     C1    C2    C3    C4    C5    ?     ?
	 3   0     1     ?     ?     ?     ?     ?     ?
	 4   1     ?     ?     ?     ?     ?     ?     ?
	 5   1     ?     ?     ?     ?     ?     ?     ?
	 :
	20   1     ?     ?     ?     ?     ?     ?     ?`)

// No_Speech, 4.75, 5.15 and 5.90: TS 48.061 §5.2.1.2.1.
var figureAMRLow = mustFigure(Rate8, `
	 1   0     0     0     0     0     0     0     0
	 2   1     D1    D2    D3    D4    D5    D6    D7
	 3   1     C1    C2    C3    C4    C5    D8    D9
	 4   0     1     D10   D11   D12   D13   D14   D15
	 5   1     D16   D17   D18   D19   D20   D21   D22
	 6   1     D23   D24   D25   D26   D27   D28   D29
	 :
	20   1     D121  D122  D123  D124  D125  D126  T`)

// TS 48.061 §5.2.1.2.2.
var figureAMR670 = mustFigure(Rate8, `
	 1   0     0     0     0     0     0     0     0
	 2   1     D1    D2    D3    D4    D5    D6    D7
	 3   1     C1    C2    C3    D8    D9    D10   D11
	 4   1     D12   D13   D14   D15   D16   D17   D18
	 5   1     D19   D20   D21   D22   D23   D24   D25
	 6   0     D26   D27   D28   D29   D30   D31   D32
	 7   1     D33   D34   D35   D36   D37   D38   D39
	 8   D40   D41   D42   D43   D44   D45   D46   D47
	 :
	20   D130  D131  D132  D133  D134  D135  D136  D137`)

// TS 48.061 §5.2.1.2.3.
var figureAMR740 = mustFigure(Rate8, `
	 1   0     0     1     D1    D2    D3    D4    D5
	 2   0     D6    D7    D8    D9    D10   D11   D12
	 3   1     C1    C2    C3    D13   D14   D15   D16
	 4   0     D17   D18   D19   D20   D21   D22   D23
	 5   D24   D25   D26   D27   D28   D29   D30   D31
	 6   D32   D33   D34   D35   D36   D37   D38   D39
	 :
	20   D144  D145  D146  D147  D148  D149  D150  D151`)
