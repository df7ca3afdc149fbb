package longform

import (
	"slices"

	"github.com/expressc/expressc/ast"
	"github.com/expressc/expressc/parser"
	"github.com/expressc/expressc/resolver"
)

// An entity that the roots only REFERENCE, or get implicitly, may have instances
// only for others to refer to (11.2). A long form has no interfaces to say so,
// and says it by a rule, under the names that annex G gives.

// usedFunction walks from an instance to its users, and theirs. Its name, and the condition FALSE, are filled in.
const usedFunction = `SCHEMA s;
FUNCTION f(item : GENERIC) : BOOLEAN;
  LOCAL
    seen : SET OF GENERIC := [];
    front : SET OF GENERIC := [item];
    users : SET OF GENERIC;
  END_LOCAL;
  REPEAT WHILE SIZEOF(front) > 0;
    users := [];
    REPEAT i := 1 TO SIZEOF(front);
      IF FALSE THEN RETURN (TRUE); END_IF;
      users := users + USEDIN(front[i], '');
    END_REPEAT;
    seen := seen + front;
    front := users - seen;
  END_REPEAT;
  RETURN (FALSE);
END_FUNCTION;
END_SCHEMA;`

func (c *converter) addDependenceRule() {
	var dependent []*resolver.Entity
	var independent []resolver.NamedType
	var population ast.Expr
	for _, e := range c.model.Entities {
		switch {
		case slices.ContainsFunc(e.Ancestors, func(above *resolver.Entity) bool { return !above.Dependent }):
			// The supertype speaks for it.
		case !e.Dependent:
			independent = append(independent, e)
		default:
			if dependent = append(dependent, e); len(e.Supertypes) == 0 && population == nil {
				population = c.ident(e)
			} else if len(e.Supertypes) == 0 {
				population = binary(population, ast.Plus, c.ident(e))
			}
		}
	}
	if population == nil {
		return
	}
	function := c.usedFunction(independent)
	instance := ast.NewIdent(unused("instance", func(key string) bool { return c.taken[key] }))
	unusedOnes := &ast.QueryExpr{
		Variable: instance, Aggregate: population,
		Condition: &ast.UnaryExpr{Op: ast.Not, X: call(function.Name.Name, instance)},
	}
	c.added = append(c.added, &ast.RuleDecl{
		Doc:   "The original schemas allow instances of these entities only for others to refer to.",
		Name:  ast.NewIdent(c.freshName("validate_dependently_instantiable_entity_data_types")),
		For:   idents(c, dependent),
		Where: []*ast.DomainRule{{Label: ast.NewIdent("wr1"), Expr: binary(call("SIZEOF", unusedOnes), ast.Equal, &ast.IntegerLiteral{})}},
	}, function)
}

func (c *converter) usedFunction(independent []resolver.NamedType) *ast.FunctionDecl {
	file, _ := parser.Parse("", []byte(usedFunction))
	function := file.Schemas[0].Decls[0].(*ast.FunctionDecl)
	function.Name = ast.NewIdent(c.freshName("dependently_instantiated"))
	function.Doc = "Tells whether an instance may stand alone, or is used by one that may, directly or not."
	for test := range ast.All[*ast.IfStmt](function) {
		test.Condition = c.isOneOf(&ast.IndexQualifier{X: ast.NewIdent("front"), Index: ast.NewIdent("i")}, independent)
	}
	return function
}
