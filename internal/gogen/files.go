package gogen

import (
	"fmt"

	"github.com/dave/jennifer/jen"

	"github.com/expressc/expressc/internal/support/gosource"
	"github.com/expressc/expressc/internal/support/outdir"
	"github.com/expressc/expressc/internal/support/parallel"
)

// fileSuffix keeps generated files apart from a user's own in the same package.
const fileSuffix = ".gen.go"

// fileBudget is roughly how many bytes a file may have before another is begun.
const fileBudget = 250_000

// partBudget is the same for a part of a file. Jennifer's tree is twenty times the size of its text.
const partBudget = 8_000

// A file is one output file, which is filled only when its turn comes. Several in
// a row that have one name are the parts of one.
type file struct {
	// name lacks the suffix. It must not end in _test or in a platform, such as _arm.
	name string
	fill func(*jen.File)
}

// split spreads items over as few files as the budget allows, in their order.
func split[T any](name string, items []T, size func(T) int, gen func(*jen.File, T)) []file {
	var parts []file
	for i, inFile := range chunks(items, size, fileBudget) {
		numbered := name
		if i > 0 {
			numbered = fmt.Sprintf("%s_%02d", name, i+1)
		}
		for _, part := range chunks(inFile, size, partBudget) {
			parts = append(parts, file{numbered, func(f *jen.File) {
				for _, item := range part {
					gen(f, item)
				}
			}})
		}
	}
	return parts
}

// chunks ends each chunk with the item that brings it to the budget.
func chunks[T any](items []T, size func(T) int, budget int) (all [][]T) {
	for len(items) > 0 {
		count := 0
		for used := 0; count < len(items) && used < budget; count++ {
			used += size(items[count])
		}
		all, items = append(all, items[:count]), items[count:]
	}
	return all
}

func (g *generator) renderFiles(parts []file) (map[string][]byte, error) {
	var names []string
	fills := map[string][]func(*jen.File){}
	for _, part := range parts {
		if fills[part.name] == nil {
			names = append(names, part.name)
		}
		fills[part.name] = append(fills[part.name], part.fill)
	}
	contents, errs := make([][]byte, len(names)), make([]error, len(names))
	renderers := make([]gosource.Renderer, parallel.WorkersFor(len(names)))
	parallel.Each(len(renderers), len(names), func(worker, i int) {
		contents[i], errs[i] = renderers[worker].Render(g.newFile(), fills[names[i]]...)
	})
	byName := make(map[string][]byte, len(names))
	for i, name := range names {
		if errs[i] != nil {
			return nil, fmt.Errorf("internal error: %s%s is not Go: %w", name, fileSuffix, errs[i])
		}
		byName[name+fileSuffix] = contents[i]
	}
	return byName, nil
}

func (g *generator) newFile() *jen.File {
	f := jen.NewFile(g.packageName)
	f.HeaderComment(outdir.Header)
	f.ImportName(expressPath, "express")
	f.ImportName(runtimePath, "rt")
	return f
}

// declare adds a top-level declaration, and a blank line after it.
func declare(f *jen.File, declaration jen.Code) { f.Add(declaration).Line() }

func rt(name string) *jen.Statement { return jen.Qual(runtimePath, name) }
