package main

import (
	"bytes"
	"compress/gzip"
	"fmt"
	"io"
	"slices"
	"strings"
	"testing"

	"github.com/klauspost/compress/zstd"
	"github.com/ulikunitz/xz"

	"github.com/trauscope/trauscope/internal/testtool"
)

// claim is what tshark must find in the last packet of a capture of 20 ms with one call on timeslot 3.
type claim struct{ flags, protocols, fields string }

var claims = []claim{
	{"satop --with over=mpls,sequence=65530", "eth:ethertype:mpls", "mpls.label=1000,201 pwsatop.cw.seqno=13 pwsatop.payload.len=256"},
	{"satop --with over=mpls,link=sll,lbit=0.01+1", "sll:ethertype:mpls", "pwsatop.cw.lbit=1"},
	{"satop --with link=raw,ipv6,other=1", "raw:ipv6:udp:pwsatopcw", "ipv6.src=2001:db8::2 pwsatop.cw.seqno=19"},
	{"cesopsn --dir ul --with over=mpls,link=qinq,frames=8,rai=0+1", "ieee8021ad:ethertype:vlan:ethertype:mpls", "pwcesopsn.cw.length=12 pwcesopsn.cw.lm=0x02"},
	{"cesopsn --with over=mef8,rtp,link=vlan", "vlan:ethertype:cesoeth", "cesoeth.ecid=0x000000c9 cesoeth.cw.sn=2 rtp.seq=2 rtp.timestamp=128"},
	{"cesopsn --with over=l2tpv3,cookie=4", "ip:l2tp", "l2tp.sid=0x000000c9 l2tp.cookie=c00c1e5a"},
	{"cesopsn --with over=l2tpv3-udp,cookie=4,ipv6,link=sll2", "sll:ethertype:ipv6:udp:l2tp", "l2tp.sid=0x000000c9 l2tp.cookie=c00c1e5a"},
	{"tdmoe --with sequence=7,rai=0+1,other=1", "eth:ethertype:tdmoe", "tdmoe.channels=31 tdmoe.samples=8 tdmoe.counter=26 tdmoe.yellowalarm=1 frame.len=286"},
	{"octoi --with link=sll2,other=1", "sll:ethertype:ip:udp", "udp.srcport=10011 frame.time_epoch=1704110400.016000000"},
	{"rtp --with payload=pcma,frames=33,link=raw", "raw:ip:udp:rtp", "rtp.p_type=8 rtp.seq=4 rtp.timestamp=132"},
	{"rtp --with payload=pcmu,ipv6,other=1", "ipv6:udp:rtp", "rtp.p_type=0"},
	{"rtp --with link=sll", "udp:rtp", "rtp.p_type=97"},
	{"gsmtap-raw --dir ul", "udp:gsmtap", "gsmtap.type=19 gsmtap.ts=3 gsmtap.uplink=1 gsmtap.e1t1_sub_type=3 data.len=160"},
	{"gsmtap-frames", "udp:gsmtap", "gsmtap.uplink=0 gsmtap.e1t1_sub_type=4 gsmtap.sub_slot=2 data.len=40"},
	{"gsmtap-frames --call hr8,timeslot=4,subslot=7", "udp:gsmtap", "gsmtap.ts=4 gsmtap.e1t1_sub_type=5 gsmtap.sub_slot=7 data.len=20"},
}

var decodeAs = strings.Fields(`-d mpls.label==200,pwcesopsn -d mpls.label==201,pwsatopcw -d udp.port==50001,pwsatopcw -d udp.port==16390,rtp
	-o ip.check_checksum:TRUE -o udp.check_checksum:TRUE -o l2tp.l2_specific:None -o tdmoe.d_channel:99`)

func TestTsharkAgreesWithEveryCarrier(t *testing.T) {
	testtool.Require(t, "tshark")
	// One file of many sections needs one run. A section ends where the next begins, which its place in the file tells.
	var sections []byte
	var ends []int
	fields := []string{"frame.file_off", "frame.protocols", "_ws.malformed", "ip.checksum.status", "udp.checksum.status"}
	for _, c := range claims {
		sections = append(sections, contentOf(t, generated(t, "c.pcapng", "--seconds 0.02 --call efr,timeslot=3,subslot=2 --format "+c.flags))...)
		ends = append(ends, len(sections))
		for pair := range strings.FieldsSeq(c.fields) {
			if name, _, _ := strings.Cut(pair, "="); !slices.Contains(fields, name) {
				fields = append(fields, name)
			}
		}
	}
	last := make([][]string, len(claims))
	for _, row := range testtool.TsharkFields(t, written(t, "all.pcapng", sections), fields, append(decodeAs, "-o", "l2tp.cookie_size:4 Byte Cookie", "-o", "frame.show_file_off:TRUE")...) {
		var offset int
		if _, err := fmt.Sscan(row[0], &offset); err != nil {
			t.Fatalf("%v in %q", err, row)
		}
		section, _ := slices.BinarySearch(ends, offset+1)
		last[section] = row
		if row[2] != "" || strings.Contains(row[1], ":ip:") && row[3] != "1" || strings.Contains(row[1], ":udp") && row[4] != "1" {
			t.Errorf("%s: a malformed packet or a bad checksum: %q", claims[section].flags, row[:5])
		}
	}
	for i, c := range claims {
		if last[i] == nil || !strings.Contains(last[i][1], c.protocols) {
			t.Errorf("%s: no %s in %q", c.flags, c.protocols, last[i])
			continue
		}
		for pair := range strings.FieldsSeq(c.fields) {
			name, want, _ := strings.Cut(pair, "=")
			// Newer versions spell out a flag.
			if got := strings.NewReplacer("True", "1", "False", "0").Replace(last[i][slices.Index(fields, name)]); got != want {
				t.Errorf("%s: %s is %q, want %q", c.flags, name, got, want)
			}
		}
	}
}

func TestTsharkSeesTheNetworksFaultsInAPcap(t *testing.T) {
	capture := generated(t, "rough.pcap", "--seconds 20 --dir ul --format rtp --with loss=0.1,duplicate=0.1,reorder=0.1,other=0.1")
	var arrivals [1000]int
	var late, unrelated, newest int
	for _, row := range testtool.TsharkFields(t, capture, []string{"rtp.seq"}, "-d", "udp.port==16386,rtp") {
		var number int
		if _, err := fmt.Sscan(row[0], &number); err != nil {
			unrelated++
			continue
		}
		if arrivals[number]++; number < newest {
			late++
		}
		newest = max(newest, number)
	}
	var times [3]int
	for _, n := range arrivals {
		times[n]++
	}
	for what, n := range map[string]int{"lost": times[0], "repeated": times[2], "late": late, "unrelated": unrelated} {
		if n < 55 || n > 130 {
			t.Errorf("%d of 1000 packets are %s, want about a tenth", n, what)
		}
	}
}

func TestTheNameChoosesTheCompression(t *testing.T) {
	want := contentOf(t, generated(t, "plain.pcapng", "--seconds 0.5"))
	for extension, open := range map[string]func(io.Reader) (io.Reader, error){
		".gz":  func(r io.Reader) (io.Reader, error) { return gzip.NewReader(r) },
		".zst": func(r io.Reader) (io.Reader, error) { return zstd.NewReader(r, zstd.WithDecoderConcurrency(1)) },
		".xz":  func(r io.Reader) (io.Reader, error) { return xz.NewReader(r) },
	} {
		unpacked, err := open(bytes.NewReader(contentOf(t, generated(t, "packed.pcapng"+extension, "--seconds 0.5"))))
		if err != nil {
			t.Fatalf("%s: %v", extension, err)
		}
		if got, err := io.ReadAll(unpacked); err != nil || !bytes.Equal(got, want) {
			t.Errorf("%s: %d octets, want %d; %v", extension, len(got), len(want), err)
		}
	}
}

func TestImpossibleContainersAreUsageErrors(t *testing.T) {
	t.Chdir(t.TempDir())
	for flags, say := range map[string]string{
		"--format e1 --dir ul,dl":                     "holds one direction",
		"--format wav --call fr,timeslot=1-2":         "holds one timeslot",
		"--format gsmtap-frames --ber 1e-3":           "faults of a line",
		"--format rtp --bit-order lsb":                "fixes the order",
		"--format e1 --with loss=0.1":                 "goes with --format satop",
		"--format e1 --with no-crc4,crc-error=1":      "without CRC-4",
		"--format e1 --with offset=256":               "from 0 to 255",
		"--format satop --with los=0.1":               `unknown setting "los"`,
		"--format satop --with over=atm":              "one of udp, mpls",
		"--format satop --with cookie=4":              "only L2TPv3",
		"--format satop --with rtp=no":                "takes no value",
		"--format satop --with frames=45":             "frames=44 or fewer",
		"--format satop --with over=mef8,ipv6":        "drop ipv6",
		"--format tdmoe --with link=raw":              "another link",
		"--format e1 -o line.pcap":                    "no packet capture",
		"-o line.e1.bz2":                              "use .gz",
		"--format e1 --call fr,timeslot=9-2":          "rising range",
		"--format e1 --call fr,subslot=0-4":           "0..3",
		"--format e1 --call g729,subslot=all":         "unknown codec",
		"--format e1 --call fr,subslot=all --call fr": "same bits",
	} {
		if got := runWith(t, nil, strings.Fields("generate "+flags)...); got.code != exitUsage || !strings.Contains(got.err, say) || got.out != "" {
			t.Errorf("%s: exit %d, %q; want a usage error with %q", flags, got.code, got.err, say)
		}
	}
}
