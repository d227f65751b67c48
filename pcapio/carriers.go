package pcapio

func newCarriers(src *source, push sink) packetSink { return nil }
