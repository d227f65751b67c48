package tui

import (
	"context"
	"errors"
	"fmt"
	"io"

	"github.com/trauscope/trauscope/internal/pipeline"
)

// Print writes the table of the overview as text.
func Print(ctx context.Context, job *pipeline.Job, out io.Writer) error {
	u := newUI(job, Options{})
	defer u.store.Close()
	_, err := job.Run(ctx, u.store)
	err = errors.Join(u.store.Flush(), err)
	u.channels = u.store.Channels()
	u.overview.arrange()
	var text []byte
	for row := -1; row < len(u.overview.rows); row++ {
		for _, column := range columns {
			cell := column.title
			if row >= 0 {
				cell = column.text(&u.overview.rows[row])
			}
			text = fmt.Appendf(text, "%*s ", column.width, cell)
		}
		text = append(text, '\n')
	}
	_, failure := out.Write(text)
	return errors.Join(err, failure)
}
