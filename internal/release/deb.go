package main

import (
	"crypto/md5"
	"fmt"
	"strings"
	"time"
)

const controlFile = `Package: trauscope
Version: %s
Architecture: %s
Maintainer: %s
Installed-Size: %d
Suggests: wireshark | tshark, sox
Section: net
Priority: optional
Description: analyzer of the GSM TRAU frames in E1 captures
 trauscope finds the 8 and 16 kbit/s subchannels in which GSM and GSM-R carry
 speech and data between base station and transcoder (3GPP TS 48.060 and
 TS 48.061), checks every frame and names every bit. It has a terminal UI,
 reports what is wrong with each call, and exports frames and speech.
 .
 The package includes a dissector for Wireshark.
`

const copyrightHead = `trauscope itself states no licence.

On Debian, the Apache License 2.0 is also in /usr/share/common-licenses/Apache-2.0.

`

const lintianOverrides = `# One static program runs on every release of Debian and its derivatives.
trauscope: statically-linked-binary [usr/bin/trauscope]
# The licences of the linked modules are shipped word for word.
trauscope: copyright-file-contains-full-apache-2-license
`

// debianVersion turns a semantic version into one that dpkg sorts alike: "~" comes before the release.
func debianVersion(version string) string {
	return strings.ReplaceAll(strings.Replace(version, "-", "~", 1), "-", ".")
}

// deb makes a package as deb(5) describes it.
func (r *release) deb(t target, binary, licences []byte) (file, error) {
	files, err := r.installedFiles(t, binary, licences)
	if err != nil {
		return file{}, err
	}
	var sums []byte
	kibibytes := 0
	for _, f := range withFolders(files) {
		kibibytes += max(1, (len(f.content)+1023)/1024)
		if !f.isFolder() {
			sums = fmt.Appendf(sums, "%x  %s\n", md5.Sum(f.content), f.path)
		}
	}
	version := debianVersion(r.version)
	control, err := tarball([]file{
		{path: "./control", content: fmt.Appendf(nil, controlFile, version, t.debian, r.maintainer, kibibytes)},
		{path: "./md5sums", content: sums},
	}, r.time)
	if err != nil {
		return file{}, err
	}
	data, err := tarball(under("./", files), r.time)
	return file{
		path: program + "_" + version + "_" + t.debian + ".deb",
		content: ar([]file{
			{path: "debian-binary", content: []byte("2.0\n")},
			{path: "control.tar.gz", content: control},
			{path: "data.tar.gz", content: data},
		}, r.time),
	}, err
}

func (r *release) installedFiles(t target, binary, licences []byte) ([]file, error) {
	manual, err := gzipped(r.manual)
	if err != nil {
		return nil, err
	}
	changelog, err := gzipped(fmt.Appendf(nil, "%s (%s) unstable; urgency=medium\n\n  * The changes are in the git history.\n\n -- %s  %s\n",
		program, debianVersion(r.version), r.maintainer, r.time.Format(time.RFC1123Z)))
	if err != nil {
		return nil, err
	}
	const doc = "usr/share/doc/" + program + "/"
	return append(under(doc, r.docs),
		file{path: "usr/bin/" + program, content: binary, executable: true},
		file{path: "usr/lib/" + t.multiarch + "/wireshark/plugins/trau.lua", content: r.plugin},
		file{path: "usr/share/man/man1/" + program + ".1.gz", content: manual},
		file{path: "usr/share/bash-completion/completions/" + program, content: r.completions.bash},
		file{path: "usr/share/zsh/vendor-completions/_" + program, content: r.completions.zsh},
		file{path: "usr/share/fish/vendor_completions.d/" + program + ".fish", content: r.completions.fish},
		file{path: "usr/share/lintian/overrides/" + program, content: []byte(lintianOverrides)},
		file{path: doc + "changelog.gz", content: changelog},
		file{path: doc + "copyright", content: append([]byte(copyrightHead), licences...)},
	), nil
}

func ar(members []file, at time.Time) []byte {
	out := []byte("!<arch>\n")
	for _, m := range members {
		out = fmt.Appendf(out, "%-16s%-12d%-6d%-6d%-8s%-10d`\n", m.path, at.Unix(), 0, 0, "100644", len(m.content))
		if out = append(out, m.content...); len(out)%2 == 1 {
			out = append(out, '\n')
		}
	}
	return out
}
