package filter

import (
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"
)

type tokenKind uint8

const (
	endToken tokenKind = iota
	wordToken
	stringToken
	openStringToken // without its closing quote
	sliceToken
	symbolToken
	strayToken
)

type token struct {
	kind       tokenKind
	source     string // the whole filter
	start, end int
}

func (t token) text() string { return t.source[t.start:t.end] }

// is reports whether the token is one of the keywords or symbols.
func (t token) is(spellings ...string) bool {
	for _, spelling := range spellings {
		if t.text() == spelling {
			return true
		}
	}
	return false
}

// through spans the tokens from t to last.
func (t token) through(last token) token {
	t.end = last.end
	return t
}

// symbols has every symbol before those that it starts with.
var symbols = []string{"===", "!==", "==", "!=", "~=", "<=", ">=", "&&", "||", "^^", "..", "<", ">", "~", "&", "!", "(", ")", "{", "}", ","}

// lex cannot fail, since completion reads unfinished text. The last token is an endToken.
func lex(source string) []token {
	var tokens []token
	for at := 0; ; {
		rest := strings.TrimLeftFunc(source[at:], unicode.IsSpace)
		at = len(source) - len(rest)
		kind, length := firstToken(rest)
		tokens = append(tokens, token{kind, source, at, at + length})
		if at += length; kind == endToken {
			return tokens
		}
	}
}

func firstToken(s string) (tokenKind, int) {
	switch {
	case s == "":
		return endToken, 0
	case s[0] == '"' || strings.HasPrefix(s, `r"`) || strings.HasPrefix(s, `R"`):
		return stringLength(s)
	case s[0] == '[' && strings.Contains(s, "]"):
		return sliceToken, strings.IndexByte(s, ']') + 1
	case strings.HasPrefix(s, "=>") || strings.HasPrefix(s, "=<") || strings.HasPrefix(s, "<>"):
		return strayToken, 2
	}
	for _, symbol := range symbols {
		if strings.HasPrefix(s, symbol) {
			return symbolToken, len(symbol)
		}
	}
	if n := wordLength(s); n > 0 && s[:n] != "-" && s[:n] != "+" {
		return wordToken, n
	}
	_, size := utf8.DecodeRuneInString(s)
	return strayToken, size
}

func stringLength(s string) (tokenKind, int) {
	for i := strings.IndexByte(s, '"') + 1; i < len(s); i++ {
		switch s[i] {
		case '\\':
			i++
		case '"':
			return stringToken, i + 1
		}
	}
	return openStringToken, len(s)
}

// wordLength measures a field, a keyword, a number, a byte string or an unquoted value.
func wordLength(s string) int {
	for i := range len(s) {
		c := s[i]
		isSign := c == '+' && (i == 0 || !isLetter(s[0]))
		isWordPart := isLetter(c) || isDigit(c) || isSign || strings.IndexByte("_.:-", c) >= 0
		if !isWordPart || strings.HasPrefix(s[i:], "..") {
			return i
		}
	}
	return len(s)
}

func isLetter(c byte) bool { return c|0x20 >= 'a' && c|0x20 <= 'z' }
func isDigit(c byte) bool  { return c >= '0' && c <= '9' }

// lexicalMistake explains a token that no filter can hold, or returns nil.
func (t token) lexicalMistake() error {
	switch {
	case t.kind == openStringToken:
		return t.mistake(`the closing " is missing`)
	case t.kind != strayToken:
		return nil
	case t.is("="):
		return t.mistake("write == to compare")
	case t.is("=>", "=<"):
		return t.mistake("write %s=", t.text()[1:])
	case t.is("<>"):
		return t.mistake("write != for not equal")
	case t.is("|"):
		return t.mistake("write || for or")
	case t.is("“", "”", "„", "‘", "’", "«", "»"):
		return t.mistake(`this is a curly quote; write a straight one, "`)
	case t.is("'", "`"):
		return t.mistake(`put values in double quotes, "`)
	case t.is("–", "—", "−"):
		return t.mistake("this is a dash; write - for minus, or .. for a range")
	case t.is("["):
		return t.mistake("the closing ] is missing")
	case t.is("+", "-", "*", "/", "%"):
		return t.mistake("arithmetic is not supported")
	case t.is("#", "$", "@"):
		return t.mistake("layers, comments, macros and references (#, $, @) are not supported")
	}
	return t.mistake("%q has no meaning in a filter", t.text())
}

// value returns what a word or a string stands for.
func (t token) value() (string, error) {
	text := t.text()
	if t.kind != stringToken {
		return text, nil
	}
	body := text[strings.IndexByte(text, '"')+1 : len(text)-1]
	if text[0] != '"' {
		return strings.ReplaceAll(body, `\"`, `"`), nil
	}
	var value []byte
	for body != "" {
		if body[0] != '\\' {
			value, body = append(value, body[0]), body[1:]
			continue
		}
		quote := byte('"')
		if body[1] == '\'' {
			quote = '\''
		}
		r, multibyte, rest, err := strconv.UnquoteChar(body, quote)
		if err != nil {
			_, size := utf8.DecodeRuneInString(body[1:])
			t.start = t.end - 1 - len(body)
			t.end = t.start + 1 + size
			return "", t.mistake(`%s is not a whole escape such as \n, \x0a or \012; for a backslash write \\, or use a raw string, r"..."`, t.text())
		}
		if body = rest; multibyte {
			value = utf8.AppendRune(value, r)
		} else {
			value = append(value, byte(r))
		}
	}
	return string(value), nil
}
