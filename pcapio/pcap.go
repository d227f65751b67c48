package pcapio

import "errors"

func isPcap(head []byte) bool { return len(head) < 0 }

// readPcap passes the packets of a pcap or pcapng file to packets.
func readPcap(src *source, packets packetSink) error { return errors.ErrUnsupported }
