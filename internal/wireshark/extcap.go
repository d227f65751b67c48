package wireshark

import (
	"context"
	"fmt"
	"os"
	"slices"
	"strings"
	"time"
)

// Interface is the name under which Wireshark lists the bridge.
const Interface = "trauscope"

// The answers to --extcap-interfaces and --extcap-dlts.
const (
	Interfaces = "extcap {version=1.0}\ninterface {value=" + Interface + "}{display=GSM TRAU frames}\n"
	LinkTypes  = "dlt {number=101}{name=RAW}{display=GSMTAP over raw IP}\n"
)

// IsExtcapCall reports whether a command line is Wireshark's, which has flags but no command.
func IsExtcapCall(args []string) bool {
	return len(args) > 0 && strings.HasPrefix(args[0], "--") &&
		slices.ContainsFunc(args, func(arg string) bool { return strings.HasPrefix(arg, "--extcap-") })
}

// Control is how Wireshark's dialog asks for an option.
type Control string

// The controls.
const (
	FileControl   Control = "fileselect"
	TextControl   Control = "string"
	SwitchControl Control = "boolflag"
	ListControl   Control = "selector"
)

// Option is a flag that Wireshark's dialog offers.
type Option struct {
	Flag, Label, Help string
	Control           Control
	Choices           []string // of a list; the first is the default
	Required          bool
}

// Config is the answer to --extcap-config.
func Config(options []Option) string {
	var text strings.Builder
	for n, o := range options {
		fmt.Fprintf(&text, "arg {number=%d}{call=--%s}{display=%s}{tooltip=%s}{type=%s}", n, o.Flag, o.Label, o.Help, o.Control)
		if o.Control == FileControl {
			text.WriteString("{mustexist=true}")
		}
		if o.Required {
			text.WriteString("{required=true}")
		}
		text.WriteByte('\n')
		for i, choice := range o.Choices {
			fmt.Fprintf(&text, "value {arg=%d}{value=%s}{display=%[2]s}{default=%t}\n", n, choice, i == 0)
		}
	}
	return text.String()
}

// lastWrites is how long Wireshark may take to read what is left once it has asked the bridge to stop.
const lastWrites = 500 * time.Millisecond

// OpenPipe opens the pipe from which Wireshark reads. Neither that nor a write outlasts ctx for long.
func OpenPipe(ctx context.Context, path string) (*os.File, error) {
	var pipe *os.File
	opened := make(chan error, 1)
	go func() {
		var err error
		pipe, err = os.OpenFile(path, os.O_WRONLY, 0) // waits for the reader
		opened <- err
	}()
	select {
	case <-ctx.Done():
		return nil, ctx.Err()
	case err := <-opened:
		if err != nil {
			return nil, fmt.Errorf("%w; --fifo names the pipe that Wireshark has made", err)
		}
	}
	if info, err := pipe.Stat(); err == nil && info.Mode().IsRegular() {
		_ = pipe.Close()
		return nil, fmt.Errorf("%s is a file, not a pipe; write a file with trauscope export -o", path)
	}
	context.AfterFunc(ctx, func() { _ = pipe.SetWriteDeadline(time.Now().Add(lastWrites)) })
	return pipe, nil
}
