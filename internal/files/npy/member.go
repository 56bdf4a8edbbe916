package npy

import (
	"archive/zip"
	"io"
)

// CreateMember starts an uncompressed array in a .npz archive. The caller streams the data.
func CreateMember(archive *zip.Writer, name, descr string, shape ...int64) (io.Writer, error) {
	const january1980 = 1<<5 | 1 // the earliest valid date, so that equal arrays give equal files
	header := &zip.FileHeader{Name: name + ".npy", Method: zip.Store}
	header.ModifiedDate = january1980 //nolint:staticcheck // Modified would add an extra field
	member, err := archive.CreateHeader(header)
	if err != nil {
		return nil, err
	}
	return member, WriteHeader(member, descr, shape...)
}
