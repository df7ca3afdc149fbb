package outdir

import (
	"go/ast"
	"go/parser"
	"go/token"
	"os"
	"path/filepath"
	"strings"
)

// Package returns the name that a folder suggests for its Go package: that of
// the user's files in it, or else its own. It returns "" if neither will do.
func Package(folder string) string {
	if name := ownPackage(folder); name != "" {
		return name
	}
	folder, err := filepath.Abs(folder)
	if name := filepath.Base(folder); err == nil && token.IsIdentifier(name) && name != "_" && name != "main" && name != "init" {
		return name
	}
	return ""
}

// ownPackage returns the package of the user's Go files in a folder, or "". A
// file with a build constraint does not count, since it may be a script beside the package.
func ownPackage(folder string) string {
	entries, _ := os.ReadDir(folder) // writing the folder will report what is wrong with it
	for _, entry := range entries {
		name := entry.Name()
		if filepath.Ext(name) != ".go" || strings.ContainsAny(name[:1], "._") || !entry.Type().IsRegular() {
			continue
		}
		file, err := parser.ParseFile(token.NewFileSet(), filepath.Join(folder, name), nil, parser.PackageClauseOnly|parser.ParseComments)
		if err == nil && !ast.IsGenerated(file) && !hasBuildConstraint(file) {
			return strings.TrimSuffix(file.Name.Name, "_test")
		}
	}
	return ""
}

func hasBuildConstraint(file *ast.File) bool {
	for _, group := range file.Comments {
		for _, comment := range group.List {
			if strings.HasPrefix(comment.Text, "//go:build") {
				return true
			}
		}
	}
	return false
}
