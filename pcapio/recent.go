package pcapio

// recent is a map that forgets its oldest key when it is full.
type recent[K comparable, V any] struct {
	limit  int
	values map[K]V
	keys   []K // a ring, once it is full
	oldest int
}

// put returns the value that had to make room, or the zero value.
func (r *recent[K, V]) put(key K, value V) (forgotten V) {
	if r.values == nil {
		r.values = map[K]V{}
	}
	if _, known := r.values[key]; !known && len(r.keys) < r.limit {
		r.keys = append(r.keys, key)
	} else if !known {
		forgotten = r.values[r.keys[r.oldest]]
		delete(r.values, r.keys[r.oldest])
		r.keys[r.oldest], r.oldest = key, (r.oldest+1)%r.limit
	}
	r.values[key] = value
	return forgotten
}
