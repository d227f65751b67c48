package report

import (
	"sort"
	"time"

	"github.com/trauscope/trauscope/dissect"
	"github.com/trauscope/trauscope/dissect/codeclist"
	"github.com/trauscope/trauscope/dissect/lapd"
	"github.com/trauscope/trauscope/internal/calls"
)

// signalling keeps what was agreed for the calls. RSL names a channel on the air,
// not a subchannel, so the two are tied only where the times leave no doubt.
type signalling struct {
	activations []*activation
	current     map[radioChannel]*activation
	offered     []codeclist.Entry // by BICC
}

type radioChannel struct {
	timeslot, tei uint8
	lapd.Channel
}

type activation struct {
	at time.Duration
	agreement
}

// agreement is what signalling says of one call.
type agreement struct {
	modes  codeclist.ModeSet
	source string
	failed bool
}

const (
	remoteTranscoderFailure = 0x28 // TS 48.058 §9.3.26
	// activationLead is how long after its Channel Activation a call's frames may begin.
	activationLead = time.Second
	mostOffers     = 64
	mostFailures   = 1000
)

func (s *signalling) take(l *line, r *dissect.Record) {
	if r.Event == dissect.CodecList {
		if list, err := codeclist.Decode(r.Raw()); err == nil && len(s.offered) < mostOffers {
			s.offered = append(s.offered, list.Codecs...)
		}
		return
	}
	frame, _ := lapd.Parse(r.Raw())
	message, isRSL := frame.RSL()
	if !isRSL || !message.HasChannel {
		return
	}
	channel := radioChannel{r.Timeslot, frame.TEI, message.Channel}
	switch active := s.current[channel]; {
	case message.Message == lapd.ChannelActivation && (message.Channel.Type == lapd.TCHF || message.Channel.Type == lapd.TCHH):
		if s.current == nil {
			s.current = map[radioChannel]*activation{}
		}
		s.current[channel] = &activation{r.Time, agreement{modes: message.Modes, source: "RSL"}}
		s.activations = append(s.activations, s.current[channel])
	case message.Message == lapd.ModeModify && active != nil:
		active.modes |= message.Modes
	case message.Message == lapd.ConnectionFailure:
		if active != nil {
			active.failed = true
		}
		if message.HasCause && message.Cause == remoteTranscoderFailure && len(l.rslFailures) < mostFailures {
			l.rslFailures = append(l.rslFailures, newFinding(TranscoderFailure, Error, l, tally{1, r.Time},
				"RSL reported a remote transcoder failure for TEI %d, %s on radio timeslot %d.", frame.TEI, message.Channel.Type, message.Channel.Timeslot).at(r.Place))
		}
	}
}

// tie gives a call the activation just before it, if each is the other's only candidate.
func (s *signalling) tie(all []*calls.Call) map[*calls.Call]agreement {
	ties := map[*calls.Call]agreement{}
	activationsFrom := func(at time.Duration) int {
		return sort.Search(len(s.activations), func(i int) bool { return s.activations[i].at >= at })
	}
	callsFrom := func(at time.Duration) int {
		return sort.Search(len(all), func(i int) bool { return all[i].Start >= at })
	}
	for _, c := range all {
		if i := activationsFrom(c.Start - activationLead); activationsFrom(c.Start+1) == i+1 {
			if at := s.activations[i].at; callsFrom(at+activationLead+1) == callsFrom(at)+1 {
				ties[c] = s.activations[i].agreement
			}
		}
	}
	// BICC names a call by a code that the frames do not carry.
	if len(all) == 1 && ties[all[0]].modes == 0 {
		ties[all[0]] = agreement{activeSet(s.offered, all[0].Rate), "BICC", ties[all[0]].failed}
	}
	return ties
}
