"""Decides whether two printed linear invariants hold of the same integer points."""

import ast
import subprocess

OPERATORS = {ast.Add: "+", ast.Sub: "-", ast.USub: "-", ast.Mult: "*",
             ast.Eq: "=", ast.LtE: "<=", ast.Lt: "<", ast.GtE: ">=", ast.Gt: ">"}


def term(node: ast.expr, names: set[str]) -> str:
    """Linear C is Python too. A field or an element is a variable like any other."""
    match node:
        case ast.Constant(value):
            return str(value)
        case ast.UnaryOp(operator, operand):
            return f"({OPERATORS[type(operator)]} {term(operand, names)})"
        case ast.BinOp(left, operator, right) | ast.Compare(left, [operator], [right]):
            return f"({OPERATORS[type(operator)]} {term(left, names)} {term(right, names)})"
    name = f"|{ast.unparse(node)}|"
    names.add(name)
    return name


def formula(invariant: list[str], names: set[str]) -> str:
    facts = [fact.replace("->", ".").replace("&", "") for fact in invariant]
    terms = ["false" if fact == "0" else term(ast.parse(fact, mode="eval").body, names) for fact in facts]
    return f"(and true {' '.join(terms)})"


def equivalent(first: list[str], second: list[str]) -> bool | None:
    """None if that could not be decided."""
    if sorted(first) == sorted(second):
        return True
    names: set[str] = set()
    try:
        difference = f"(assert (distinct {formula(first, names)} {formula(second, names)}))"
    except (SyntaxError, KeyError):
        return None
    script = "".join(f"(declare-const {name} Int)" for name in sorted(names)) + difference + "(check-sat)"
    answer = subprocess.run(["z3", "-in", "-T:5"], input=script, capture_output=True, text=True, check=False)
    return {"unsat": True, "sat": False}.get(answer.stdout.strip())
