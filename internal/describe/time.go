package describe

import (
	"fmt"
	"strconv"
	"time"
)

// Duration writes a length of time for people, such as "40 ms" or "2.5 s".
func Duration(d time.Duration) string {
	switch {
	case d < time.Second:
		return strconv.FormatFloat(float64(d.Microseconds())/1e3, 'f', -1, 64) + " ms"
	case d < 2*time.Minute:
		return strconv.FormatFloat(float64(d.Round(10*time.Millisecond).Milliseconds())/1e3, 'f', -1, 64) + " s"
	}
	return d.Round(time.Second).String()
}

// ClockTime writes "12.34s", "3:20.5" or "1:03:20".
func ClockTime(at time.Duration) string {
	at = at.Truncate(10 * time.Millisecond)
	seconds := strconv.FormatFloat(float64((at%time.Minute).Milliseconds())/1000, 'f', -1, 64)
	if at < time.Minute {
		return seconds + "s"
	}
	if at%time.Minute < 10*time.Second {
		seconds = "0" + seconds
	}
	if at < time.Hour {
		return fmt.Sprintf("%d:%s", at/time.Minute, seconds)
	}
	return fmt.Sprintf("%d:%02d:%s", at/time.Hour, at/time.Minute%60, seconds)
}
