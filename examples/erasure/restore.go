package main

import (
	"crypto/sha256"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"

	"github.com/gfslice/gfslice/bitslice"
)

func restore(dir, path string) error {
	if _, err := os.Lstat(path); err == nil {
		return fmt.Errorf("%s exists already", path)
	}
	if _, err := os.ReadDir(dir); err != nil {
		return err
	}
	var shards [maxShards]*os.File
	var unreadable error // why the last shard that is there could not be opened
	for i := range shards {
		if shard, err := os.Open(shardPath(dir, i)); err == nil {
			defer func() { _ = shard.Close() }() // it was only read
			shards[i] = shard
		} else if !errors.Is(err, os.ErrNotExist) {
			unreadable = err
		}
	}
	h, ok := keepMajority(shards[:])
	if !ok {
		return errors.Join(fmt.Errorf("%s holds no intact shard", dir), unreadable)
	}

	// The file gets its name only when it is whole.
	out, err := os.CreateTemp(filepath.Dir(path), ".erasure-*")
	if err != nil {
		return fmt.Errorf("cannot write %s: %w", path, err)
	}
	if err = errors.Join(decode(out, h, shards[:h.shards()]), out.Sync(), out.Close()); err == nil {
		err = os.Rename(out.Name(), path)
	}
	if err != nil {
		return errors.Join(err, unreadable, os.Remove(out.Name()))
	}
	return nil
}

// keepMajority returns the commonest valid header, and drops the shards without it.
func keepMajority(shards []*os.File) (best header, ok bool) {
	headers, votes, encoded := make([]header, len(shards)), map[header]int{}, make([]byte, headerBytes)
	for i, shard := range shards {
		if shard == nil || !readChecked(shard, i, 0, encoded) {
			continue
		}
		h := &headers[i]
		_, err := binary.Decode(encoded, binary.LittleEndian, h)
		if err != nil || h.Magic != magic || h.Data == 0 || h.shards() > maxShards {
			continue
		}
		if votes[*h]++; votes[*h] > votes[best] {
			best = *h
		}
	}
	for i, h := range headers {
		if h != best {
			shards[i] = nil
		}
	}
	return best, len(votes) > 0
}

// decode treats each stripe by itself, so damage to different stripes does not add up.
func decode(out io.Writer, h header, shards []*os.File) error {
	var (
		data, hash = int(h.Data), sha256.New()
		buffer     = make([]byte, len(shards)*chunkBytes)
		decoder    *bitslice.Transform
		decodes    []int // the shards that decoder takes
	)
	for stripe, left := int64(0), h.Size; left > 0; stripe++ {
		n := int(min(left, int64(data*chunkBytes)))
		var intact, lost []int
		var src, dst [][]byte
		for i, chunk := range h.cut(buffer, n) {
			switch {
			case len(intact) == data:
			case shards[i] != nil && readChecked(shards[i], i, chunkOffset(stripe), chunk):
				intact, src = append(intact, i), append(src, chunk)
			case i < data:
				lost, dst = append(lost, i), append(dst, chunk)
			}
		}
		if len(intact) < data {
			return fmt.Errorf("from byte %d on, only %d shards are intact, and %d are needed", h.Size-left, len(intact), data)
		}
		if !slices.Equal(intact, decodes) {
			var err error
			if decoder, err = interpolator(lost, intact); err != nil {
				return err
			}
			decodes = intact
		}
		if err := bitslice.ApplySlices(decoder, dst, src); err != nil {
			return err
		}
		if _, err := io.MultiWriter(out, hash).Write(buffer[:n]); err != nil {
			return err
		}
		left -= int64(n)
	}
	if [sha256.Size]byte(hash.Sum(nil)) != h.Hash {
		return errors.New("the restored file does not have the original's SHA-256")
	}
	return nil
}
