package pcapio

import (
	"bytes"
	"slices"
	"strings"
	"testing"
)

func TestCensus(t *testing.T) {
	tcp, dns := inEthernet(0x0800, inIPv4(6, 0, make([]byte, 40))), udpOverEthernet(53, "query")
	var varied [][]byte
	for i := range uint16(1000) {
		varied = append(varied, inEthernet(0x7000+i, nil))
	}
	for _, c := range []struct {
		file []byte
		used bool
		want []string
	}{
		{littlePcap.file(linkEthernet, 99), false, []string{"f: holds no packets; check the interface and the filter of the capture"}},
		{littlePcap.file(linkEthernet, 99, dns, tcp, tcp), false, []string{"f: has no TDM carrier in its 3 packets: 2 TCP, 1 DNS over UDP"}},
		{littlePcap.file(linkEthernet, 50, dns, tcp, tcp), true, nil},
		{littlePcap.file(127, 99, dns), false, []string{"f: has no TDM carrier in its 1 packet: 1 of the unsupported link type 127"}},
		{littlePcap.file(linkEthernet, 38, tcp, dns), false, []string{
			"f: has no TDM carrier in its 2 packets: 1 TCP, 1 cut within the headers",
			"f: the snap length of 38 bytes cut 2 packets short; capture whole packets, for example with tcpdump -s 0",
		}},
		{littlePcap.file(linkRaw, 99, inIPv4(17, 0x2000, inUDP(9, "")), inIPv4(6, 0x2000, nil)), true, []string{
			"f: passed over 1 IP fragment of UDP or L2TPv3, since fragments are not reassembled; if they carry TDM, capture where the packets are whole",
		}},
		{littlePcap.file(linkEthernet, 99, varied...), false, []string{
			"f: has no TDM carrier in its 1000 packets: 1 of EtherType 0x7000, 1 of EtherType 0x7001, 1 of EtherType 0x7002, " +
				"1 of EtherType 0x7003, 1 of EtherType 0x7004, 1 of EtherType 0x7005, 1 of EtherType 0x7006, 1 of EtherType 0x7007, 992 other",
		}},
	} {
		var got []string
		for _, notice := range (&packetLog{unused: !c.used}).read(bytes.NewReader(c.file)).notices {
			got = append(got, notice.Text)
		}
		if !slices.Equal(got, c.want) {
			t.Errorf("got %q, want %q", got, c.want)
		}
	}
}

func TestCensusDoesNotDenyASnappedCarrier(t *testing.T) {
	b := bigPcap
	file := b.file(linkEthernet, 60)
	for i := range uint32(200) {
		data := udpOverEthernet(2142, string(b.words(i))+strings.Repeat("U", 64))
		file = slices.Concat(file, b.words(1, 1000*i, 60, uint32(len(data))), data[:60])
	}
	said := strings.Join(read(t, Options{Stdin: bytes.NewReader(file)}, "-").notices, "\n")
	if strings.Contains(said, "no TDM carrier") || strings.Count(said, "snap length") != 1 {
		t.Error(said)
	}
}
