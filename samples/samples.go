// Package samples holds small synthetic captures, which README.md describes.
// `go generate ./samples` makes them again, bit for bit.
package samples

//go:generate go run ../cmd/trauscope generate -o calls.bin --seconds 4 --call efr,start=0.1,length=3.6,dtx --call amr,subslot=1,start=0.51,bad=0.03 --call hr8,subslot=4,start=0.305,length=2 --call amr8,subslot=5,start=1.012,dtx
//go:generate go run ../cmd/trauscope generate -o faults.bin --seconds 4 --dir dl --call efr,start=0.1,align=25 --call fr,subslot=2,start=0.21,dropout=2+0.3 --ber 2e-4 --slip 3.1
//go:generate go run ../cmd/trauscope generate -o frames.hex --seconds 0.2 --format hex --call amr,modes=5.90+12.2
//go:generate go run ../cmd/trauscope generate -o two-way.pcap --seconds 3 --with frames=80 --call efr,start=0.1,length=2.7,dtx,align=50 --call amr,subslot=1,start=0.31,bad=0.03 --call fr,timeslot=2,start=0.205 --call hr8,timeslot=2,subslot=4,start=0.5,length=2 --call amr8,timeslot=2,subslot=5,start=0.712,dtx
