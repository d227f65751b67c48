package filter

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/trauscope/trauscope/dissect"
	"github.com/trauscope/trauscope/internal/fields"
	"github.com/trauscope/trauscope/internal/testrecord"
	"github.com/trauscope/trauscope/internal/testtool"
)

var sharedWithWireshark = []string{
	`trau`, `trau.bfi`, `!trau.bfi`, `trau.bfi != 1`, `not trau.bfi == 1 and trau.taf`,
	`trau.event or trau.bfi == 1 and trau.taf eq 0`, `(trau.event || trau.bfi == 1) && trau.taf ne 1`,
	`trau.tac in {2, 5..0x20, 077}`, `trau.tac not in {0..31}`, `trau.tac & 0b11`, `trau.tac & 3 == 2`,
	`trau.shift lt -2`, `trau.ta_us in {-500..-0x1}`, `trau.bfi == trau.taf`, `trau.mode != trau.cmr`,
	`trau.time == 1.5`, `trau.length in {0.01..4e-2}`, `trau.length > 0.0399999`,
	`trau.crc == "BAD"`, `trau.crc == bad`, `trau.event == "sync_lost"`, `trau.class == reserved`,
	`trau.mode >= "7.40"`, `trau.mode == 2`, `trau.cmr in {"5.15".."6.70", "12.2"}`,
	`trau.crc_failed`, `trau.crc_failed == 2`, `trau.crc_failed != 2`, `trau.crc_failed === 1`,
	`trau.crc_failed !== 1`, `trau.crc_failed ~= 1`, `trau.crc_failed > 2`, `all trau.crc_failed < 3`,
	`any trau.crc_failed != 1`, `all trau.crc_failed in {1..2}`, `trau.crc_failed not in {2}`, `trau.crc_failed & 4`,
	`trau.raw contains 00:00`, `trau.raw contains 0xff`, `trau.raw contains 0000`, `trau.d contains "Z"`,
	`trau.raw[0:2] == 00-00`, `trau.raw[:1] == "\x00"`, `trau.raw[2-3] >= c0.00`, `trau.raw[-1] & 0x01`,
	`trau.raw[3] & 0f == 05`, `trau.raw[30] != 00`, `trau.raw[30] < 80`, `trau.raw[19:2] != 00:00`, `trau.raw[30] & 01`,
	`trau.raw[30] & 01 == 00`, `trau.raw[-30] != 00`, `trau.raw[25:] contains 01`,
	`trau.t == "11"`, `trau.t == 11`, `trau.t > "10"`, `trau.t in {"00", "1111"}`, `trau.c contains "0000"`,
	`trau.c[0:2] == "11"`, `trau.c matches "^0.*1$"`, `trau.utc >= "2023-11-14T22:13"`,
	`trau.line_name ~ r"^ABIS\.b"`, `trau.line_name ~ "(?-i)ABIS"`, `trau.line_name contains "ABIS"`, `trau.line_name == "\x61bis\056bin"`,
}

// witnessRuntime follows the tables of fields, records and filters. It prints,
// for each filter, a digit for each record: 1 when Wireshark selects it.
const witnessRuntime = `
local proto = Proto("trau", "Records")
proto.fields = fields
function proto.dissector(_, info, tree)
	local root = tree:add(proto)
	for _, item in ipairs(records[info.number]) do
		local field, value = fields[item[1]], item[2]
		if item.hex then root:add(field, ByteArray.new(value):tvb("octets")()) else root:add(field, value) end
	end
end
DissectorTable.get("wtap_encap"):add(wtap.USER0, proto)
-- A filter can name the fields only once the script has been loaded.
function proto.init()
	for i, filter in ipairs(filters) do
		local digits, accepted, listener = {}, pcall(Listener.new, "frame", filter)
		if not accepted then
			print(i .. " " .. listener)
			listener = {}
		end
		for n = 1, #records do digits[n] = 0 end
		function listener.packet(info) digits[info.number] = 1 end
		function listener.draw() print(i .. " " .. table.concat(digits)) end
	end
	filters = {}
end
`

// witness is a dissector that gives packet n the fields of record n.
func witness(records []*dissect.Record) []byte {
	types := map[fields.Kind]string{fields.Seconds: "double", fields.Text: "string", fields.Binary: "string", fields.Hex: "bytes"}
	var lua bytes.Buffer
	var used []*fields.Field
	lua.WriteString("local fields = {\n")
	for _, f := range fields.All() {
		if !strings.Contains(strings.Join(sharedWithWireshark, " "), "trau."+f.Key) {
			continue
		}
		if used = append(used, f); types[f.Kind] != "" {
			fmt.Fprintf(&lua, "ProtoField.%s('trau.%s'),\n", types[f.Kind], f.Key)
			continue
		}
		fmt.Fprintf(&lua, "ProtoField.int32('trau.%s', 'label', base.DEC, {[99999] = 'unused', ", f.Key)
		for _, name := range f.Values() {
			fmt.Fprintf(&lua, "[%d] = %q, ", nameIndex(f, name), name)
		}
		lua.WriteString("}),\n")
	}
	lua.WriteString("}\nlocal records = {\n")
	for _, r := range records {
		lua.WriteString("{")
		for i, f := range used {
			switch text := f.String(r); {
			case text == "":
			case f.Kind == fields.Name:
				n, _ := f.Number(r)
				fmt.Fprintf(&lua, "{%d, %d},", i+1, n)
			case isString(f):
				fmt.Fprintf(&lua, "{%d, %q, hex = %t},", i+1, text, f.Kind == fields.Hex)
			default:
				for number := range strings.SplitSeq(text, ",") {
					fmt.Fprintf(&lua, "{%d, %s},", i+1, number)
				}
			}
		}
		lua.WriteString("},\n")
	}
	lua.WriteString("}\nlocal filters = {\n")
	for _, text := range sharedWithWireshark {
		fmt.Fprintf(&lua, "%q,\n", text)
	}
	return append(lua.Bytes(), "}"+witnessRuntime...)
}

// blankPackets is a pcap file of packets with four zero octets.
func blankPackets(count int) (file []byte) {
	const magic, version, snapLength, user0 = 0xa1b2c3d4, 4<<16 | 2, 4, 147
	words := []uint32{magic, version, 0, 0, snapLength, user0}
	for range count {
		words = append(words, 0, 0, snapLength, snapLength, 0)
	}
	for _, word := range words {
		file = binary.LittleEndian.AppendUint32(file, word)
	}
	return file
}

func TestWiresharkSelectsTheSameRecords(t *testing.T) {
	records := testrecord.All(t)
	script, packets := filepath.Join(t.TempDir(), "witness.lua"), filepath.Join(t.TempDir(), "records.pcap")
	for path, content := range map[string][]byte{script: witness(records), packets: blankPackets(len(records))} {
		if err := os.WriteFile(path, content, 0o600); err != nil {
			t.Fatal(err)
		}
	}
	verdicts := map[string]string{}
	for line := range strings.Lines(testtool.Tshark(t, "-q", "-X", "lua_script:"+script, "-r", packets)) {
		number, digits, _ := strings.Cut(strings.TrimSpace(line), " ")
		verdicts[number] = digits
	}
	for i, text := range sharedWithWireshark {
		f, ours := mustCompile(t, text), bytes.Repeat([]byte("0"), len(records))
		for n, r := range records {
			if f.Match(r) {
				ours[n] = '1'
			}
		}
		if theirs := verdicts[fmt.Sprint(i+1)]; theirs != string(ours) {
			t.Errorf("%s:\n  ours %s\ntshark %s", text, ours, theirs)
		}
	}
}
