package describe

import (
	"strings"
	"unicode/utf8"
)

// Wrap breaks a text into lines between words.
func Wrap(text string, width int) (lines []string) {
	for width = max(width, 1); utf8.RuneCountInString(text) > width; {
		head := string([]rune(text)[:width])
		if space := strings.LastIndexByte(head, ' '); space > 0 {
			head = head[:space]
		}
		lines, text = append(lines, head), strings.TrimLeft(text[len(head):], " ")
	}
	return append(lines, text)
}
