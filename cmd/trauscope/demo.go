package main

import (
	"bytes"
	"strings"

	"github.com/spf13/cobra"
	"github.com/trauscope/trauscope/dissect/trau"
)

// demoFlags make the demo: a healthy E1 but for the calls on timeslots 3, 6, 9 and 10.
const demoFlags = `--seconds 20 --format satop --with over=mpls,frames=40 --fill 20-22=pcm
	--call efr,timeslot=2,subslot=0,start=0.2,length=18,dtx,align=300,bad=0.005
	--call amr,timeslot=2,subslot=1,start=1.31,dtx
	--call fr,timeslot=3,subslot=2,start=0.505,dtx,dropout=8+1.6
	--call hr8,timeslot=5,subslot=0,start=2.1,length=12,dtx
	--call amr8,timeslot=5,subslot=1,start=0.712,dtx
	--call efr,timeslot=6,subslot=3,start=3.003,length=15,dtx,ber=2e-4
	--call amr,timeslot=9,subslot=0,start=0.11,dtx,bad=0.2
	--call efr,timeslot=10,subslot=1,start=6.2,length=9,dir=ul
	--call data,timeslot=12,subslot=2,start=4.4,length=11`

func newDemoCommand(c *console) *cobra.Command {
	command := &cobra.Command{
		Use:   "demo",
		Short: "Open a built-in capture with a few faults to find",
		Args:  cobra.NoArgs,
	}
	flags := addViewFlags(command)
	name := command.Flags().StringP("output", "o", "", "save the whole capture to `FILE` instead, such as demo.pcap")
	command.RunE = func(command *cobra.Command, _ []string) error {
		job, err := flags.capture.job(c, []string{"-"})
		if err != nil {
			return err
		}
		var pcap bytes.Buffer
		generate := newGenerateCommand(&console{out: &pcap, err: c.err})
		generate.SetArgs(append(strings.Fields(demoFlags), "-o", *name))
		generate.SilenceErrors, generate.SilenceUsage = true, true
		if err := generate.ExecuteContext(command.Context()); err != nil || *name != "" && *name != "-" {
			return err
		}
		if *name == "-" {
			_, err := pcap.WriteTo(standardOutput{c.out})
			return failed(err)
		}
		if job.Decoding.Directions == nil {
			job.Decoding.Directions = []trau.Direction{trau.Uplink, trau.Downlink}
		}
		job.Input.Stdin, job.Input.StdinName = &pcap, "demo"
		return flags.view(command.Context(), c, job)
	}
	return command
}
