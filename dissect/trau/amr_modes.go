package trau

import "slices"

// amrMode is what both rates share about one codec mode.
type amrMode struct {
	params []paramSpec
	// covered lists the codec bits under CRC 1 to 4: TS 48.060 §5.5.1.2.2, TS 48.061 §5.2.4.2.2 to §5.2.4.2.4.
	covered [4]string
	at16    amrPlacement
	at8     amrPlacement
}

// amrPlacement is where a mode's bits lie at one rate.
type amrPlacement struct {
	codecBits string
	crcs      []string
	spare     string
	tfo       string
}

const tfoBelow102 = "D1-31 D203-256"

var amrModes = [NoMode]amrMode{
	Mode475: {
		params:  amrParams([]int{8, 8, 7}, 8, 4, 4, algebraic(7, 2, 8), algebraic(7, 2, 0)),
		covered: [4]string{"s1-16 s18-19 s21-29 s45-48", "s49-50", "s62-63 s79-82", "s83-84"},
		at16: amrPlacement{
			"D45-92 D96-108 D112-132 D136-148", []string{"D93-95", "D109-111", "D133-135", "D149-151"}, "D32-44 D152-202", tfoBelow102,
		},
		at8: amrPlacement{"D4-51 D60-72 D76-96 D100-112", []string{"D52-54", "D73-75", "D97-99", "D113-115"}, "D1-3 D116-126", ""},
	},
	Mode515: {
		params:  amrParams([]int{8, 8, 7}, 8, 4, 4, algebraic(7, 2, 6), algebraic(7, 2, 6)),
		covered: [4]string{"s1-16 s19-29 s42-46", "s47-48 s61-65", "s66-67 s80-84", "s85-86 s99-103"},
		at16: amrPlacement{
			"D47-92 D96-114 D118-136 D140-158", []string{"D93-95", "D115-117", "D137-139", "D159-161"}, "D32-46 D162-202", tfoBelow102,
		},
		at8: amrPlacement{"D6-51 D60-78 D82-100 D104-122", []string{"D52-54", "D79-81", "D101-103", "D123-125"}, "D1-5 D126", ""},
	},
	Mode590: {
		params:  amrParams([]int{8, 9, 9}, 8, 4, 8, algebraic(9, 2, 6), algebraic(9, 2, 6)),
		covered: [4]string{"s1-17 s27-34 s48-51", "s52-54 s69-72", "s73-80 s94-97", "s98-100 s115-118"},
		at16: amrPlacement{
			"D42-92 D96-116 D120-144 D148-168", []string{"D93-95", "D117-119", "D145-147", "D169-171"}, "D32-41 D172-202", tfoBelow102,
		},
		at8: amrPlacement{"D1-51 D60-126", []string{"D52-54"}, "", ""},
	},
	Mode670: {
		params:  amrParams([]int{8, 9, 9}, 8, 4, 8, algebraic(11, 3, 7), algebraic(11, 3, 7)),
		covered: [4]string{"s1-17 s20 s24 s27-34 s49-53", "s56-59 s74-78", "s81-88 s103-107", "s110-113 s128-132"},
		at16: amrPlacement{
			"D38-92 D96-120 D124-152 D156-180", []string{"D93-95", "D121-123", "D153-155", "D181-183"}, "D32-37 D184-202", tfoBelow102,
		},
		at8: amrPlacement{"D1-55 D59-137", []string{"D56-58"}, "", ""},
	},
	Mode740: {
		params: amrParams([]int{8, 9, 9}, 8, 5, 8, algebraic(13, 4, 7), algebraic(13, 4, 7)),
		covered: [4]string{
			"s1-20 s22-24 s27-32 s52-53 s55-57", "s59-61 s81-82 s84-86", "s88-93 s113-114 s116-118", "s120-122 s142-143 s145-146",
		},
		at16: amrPlacement{
			"D35-92 D96-124 D128-159 D163-191", []string{"D93-95", "D125-127", "D160-162", "D192-194"}, "D32-34 D195-202", tfoBelow102,
		},
		at8: amrPlacement{"D1-58 D62-151", []string{"D59-61"}, "", ""},
	},
	Mode795: {
		params: amrParams([]int{9, 9, 9}, 8, 6, 8, subframe795, subframe795),
		covered: [4]string{
			"s1-35 s53-54 s57 s60", "s62-65 s85-86 s89-92", "s94-101 s119-120 s123-126", "s128-131 s151-152 s155-158",
		},
		at16: amrPlacement{
			"D32-92 D96-127 D131-164 D168-199", []string{"D93-95", "D128-130", "D165-167", "D200-202"}, "", tfoBelow102,
		},
	},
	Mode102: {
		params: amrParams([]int{8, 9, 9}, 8, 5, 8, subframe102, subframe102),
		covered: [4]string{
			"D1-20 s1-25 s27-34 s66-67 s69-70", "s73-76 s109-110 s112-113", "s116-123 s155-156 s158-159",
			"s162-165 s198-199 s201-202 D234-253",
		},
		at16: amrPlacement{
			"D21-92 D96-138 D142-187 D191-233", []string{"D93-95", "D139-141", "D188-190", "D254-256"}, "", "D1-20 D234-253",
		},
	},
	Mode122: {
		params:  amrParams([]int{7, 8, 9, 8, 6}, 9, 6, 9, subframe122, subframe122),
		covered: [4]string{"s1-29 s39-50 s87-89", "s92-100 s137-139", "s142-153 s190-192", "s195-199 s201-203 s240-242"},
		at16: amrPlacement{
			"D1-91 D95-144 D148-200 D204-253", []string{"D92-94", "D145-147", "D201-203", "D254-256"}, "", "",
		},
	},
}

// dataEntries lists a mode's D bits. Each CRC also covers the bits in its place of ahead, which go in first.
func (m *amrMode) dataEntries(clause string, place amrPlacement, ahead [4]string) []entry {
	var entries []entry
	for i, bits := range place.crcs {
		entries = append(entries, crc(i+1, bits, ahead[i]+" "+m.covered[i]))
	}
	if place.tfo != "" {
		entries = append(entries, at(field.tfoBits, place.tfo))
	}
	if place.spare != "" {
		entries = append(entries, at(field.fill, place.spare))
	}
	var blocks []block
	if place.tfo == tfoBelow102 {
		blocks = blocks16
	} else if place.tfo != "" {
		blocks = blocks102
	}
	return slices.Concat(under(clause, entries...), blockEntries(inUse16, blocks), codecEntries(clause, m.params))
}
