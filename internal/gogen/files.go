package gogen

import (
	"errors"
	"fmt"
	"runtime"
	"sync"
	"sync/atomic"

	"github.com/dave/jennifer/jen"

	"github.com/expressc/expressc/internal/support/gosource"
	"github.com/expressc/expressc/internal/support/outdir"
)

// fileSuffix keeps generated files apart from a user's own in the same package.
const fileSuffix = ".gen.go"

// fileBudget is roughly how many bytes a file may have before another is begun.
const fileBudget = 250_000

// A file is one output file, which is filled only when its turn comes.
type file struct {
	// name lacks the suffix. It must not end in _test or in a platform, such as _arm.
	name string
	fill func(*jen.File)
}

// split spreads items over as few files as the budget allows, in their order.
func split[T any](name string, items []T, size func(T) int, gen func(*jen.File, T)) []file {
	var files []file
	for len(items) > 0 {
		count := 0
		for used := 0; count < len(items) && used < fileBudget; count++ {
			used += size(items[count])
		}
		part := items[:count]
		items = items[count:]
		files = append(files, file{name, func(f *jen.File) {
			for _, item := range part {
				gen(f, item)
			}
		}})
	}
	for i := 1; i < len(files); i++ {
		files[i].name = fmt.Sprintf("%s_%02d", name, i+1)
	}
	return files
}

func (g *generator) renderFiles(files []file) (map[string][]byte, error) {
	contents, errs := make([][]byte, len(files)), make([]error, len(files))
	var next atomic.Int64
	var workers sync.WaitGroup
	for range min(runtime.GOMAXPROCS(0), len(files)) {
		workers.Go(func() {
			for i := next.Add(1) - 1; i < int64(len(files)); i = next.Add(1) - 1 {
				contents[i], errs[i] = g.renderFile(files[i])
			}
		})
	}
	workers.Wait()
	if err := errors.Join(errs...); err != nil {
		return nil, err
	}
	byName := make(map[string][]byte, len(files))
	for i, each := range files {
		byName[each.name+fileSuffix] = contents[i]
	}
	return byName, nil
}

func (g *generator) renderFile(each file) ([]byte, error) {
	f := jen.NewFile(g.packageName)
	f.HeaderComment(outdir.Header)
	f.ImportName(expressPath, "express")
	f.ImportName(runtimePath, "rt")
	each.fill(f)

	content, err := gosource.Render(f)
	if err != nil {
		return nil, fmt.Errorf("internal error: %s%s is not Go: %w", each.name, fileSuffix, err)
	}
	return content, nil
}

// declare adds a top-level declaration, and a blank line after it.
func declare(f *jen.File, declaration jen.Code) { f.Add(declaration).Line() }

func rt(name string) *jen.Statement { return jen.Qual(runtimePath, name) }
