"""Random FlatZinc whose floats are functions of three small integers, with its solutions by brute force."""
import itertools
import math
import operator
import random
from fractions import Fraction

from solver import listed

RELATIONS = {"lt": operator.lt, "le": operator.le, "eq": operator.eq, "ne": operator.ne}
INTEGERS = {"i": range(-2, 4), "j": range(0, 4), "k": range(1, 4)}


class Undefined(Exception):
    """A function is false here."""


class TooClose(Exception):
    """Rounding may decide a comparison, so either answer is right."""


def literal(number):
    """With 16 digits, as MiniZinc prints it."""
    return repr(float(f"{float(number):.16g}"))


def square_root(x):
    if x < 0:
        raise Undefined
    return math.sqrt(x)


def quotient(x, y):
    if y == 0:
        raise Undefined
    return x / y


def compare(relation, left, right):
    if isinstance(left - right, float) and abs(left - right) < 1e-7:
        raise TooClose
    return RELATIONS[relation](left, right)


class FloatModel:
    """Exact numbers are Fractions. Any other, and all that is computed from it, is a float."""

    def __init__(self, seed, irrational):
        self.rng = random.Random(seed)
        self.irrational = irrational
        self.declarations = [f"var {r[0]}..{r[-1]}: {name} :: output_var;" for name, r in INTEGERS.items()]
        self.calls = []
        self.functions = {}  # by name, each of the values so far
        self.tests = []
        for name in INTEGERS:
            self.define(lambda result, name=name: f"int2float({name},{result})",
                        lambda values, name=name: Fraction(values[name]))
        for _ in range(self.rng.randint(2, 5)):
            self.add_function()
        for _ in range(self.rng.randint(0, 2)):
            self.add_comparison()
        self.objective = list(self.functions)[-1]

    def constant(self):
        if self.irrational and self.rng.random() < 0.4:
            return float(literal(self.rng.uniform(-3, 3)))
        return Fraction(self.rng.choice([-7, -3, -1, 1, 1, 2, 3, 5, 11]),
                        self.rng.choice([1, 2, 3, 4, 7, 10, 100]))

    def operand(self):
        if self.rng.random() < 0.2:
            number = self.constant()
            return literal(number), lambda values: number
        return self.variable()

    def variable(self):
        name = self.rng.choice(list(self.functions))
        return name, lambda values: values[name]

    def define(self, call, function):
        name, domain = f"f{len(self.functions)}", "float"
        if self.rng.random() < 0.15:
            low, high = Fraction(self.rng.randint(-60, 5), 10), Fraction(self.rng.randint(6, 60), 10)
            domain = f"{literal(low)}..{literal(high)}"
            self.tests.append(lambda values: compare("le", low, values[name]))
            self.tests.append(lambda values: compare("le", values[name], high))
        self.declarations.append(f"var {domain}: {name} :: output_var;")
        self.calls.append(call(name))
        self.functions[name] = function

    def weighted_sum(self):
        terms = [(self.constant(), *self.variable()) for _ in range(self.rng.randint(1, 3))]
        return ([literal(weight) for weight, _, _ in terms], [name for _, name, _ in terms],
                lambda values: sum(weight * value(values) for weight, _, value in terms))

    def add_function(self):
        kinds = ["sum"] * 4 + ["max", "min", "abs", "element", "times", "plus", "div"]
        kind = self.rng.choice(kinds + ["sqrt"] * self.irrational)
        (a, x), (b, y), (c, z) = self.operand(), self.operand(), self.operand()
        if kind == "sum":
            (weights, names, total), offset = self.weighted_sum(), self.constant()
            weights = listed(weights + [-1.0])
            self.define(lambda f: f"float_lin_eq({weights},{listed(names + [f])},{literal(offset)})",
                        lambda values: total(values) - offset)
        elif kind == "element":
            self.define(lambda f: f"array_var_float_element(j,[{a},{b},{c}],{f})",
                        lambda values: [z, x, y, z][values["j"]](values))
            self.tests.append(lambda values: values["j"] > 0)
        elif kind in ("abs", "sqrt"):
            function = abs if kind == "abs" else square_root
            self.define(lambda f: f"float_{kind}({a},{f})", lambda values: function(x(values)))
            if kind == "sqrt":
                self.tests.append(lambda values: compare("le", 0, x(values)))
        else:
            function = {"max": max, "min": min, "times": operator.mul, "plus": operator.add,
                        "div": quotient}[kind]
            self.define(lambda f: f"float_{kind}({a},{b},{f})", lambda values: function(x(values), y(values)))
            if kind == "div":
                self.tests.append(lambda values: compare("ne", 0, y(values)))

    def add_comparison(self):
        weights, names, total = self.weighted_sum()
        relation = self.rng.choice(list(RELATIONS))
        # The sum's value somewhere makes a tie, which is where rounding would show.
        try:
            limit = total(self.evaluate({name: self.rng.choice(r) for name, r in INTEGERS.items()}))
        except Undefined:
            limit = 0.0
        if isinstance(limit, float) or limit.denominator > 10**4:
            limit = self.constant()
        arguments = f"{listed(weights)},{listed(names)},{literal(limit)}"
        if self.rng.random() < 0.5:
            self.calls.append(f"float_lin_{relation}({arguments})")
            self.tests.append(lambda values: compare(relation, total(values), limit))
            return
        control = f"b{len(self.declarations)}"
        self.declarations.append(f"var bool: {control};")
        self.calls += [f"float_lin_{relation}_reif({arguments},{control})", f"int_le_reif(2,k,{control})"]
        self.tests.append(lambda values: compare(relation, total(values), limit) == (values["k"] >= 2))

    def evaluate(self, integers):
        values = dict(integers)
        for name, function in self.functions.items():
            values[name] = function(values)
        return values

    def solutions(self):
        """By the integers' values. Raises TooClose."""
        found = {}
        for point in itertools.product(*INTEGERS.values()):
            try:
                values = self.evaluate(dict(zip(INTEGERS, point)))
            except Undefined:
                continue
            if all([test(values) for test in self.tests]):
                found[point] = values
        return found

    def text(self, goal):
        calls = [f"constraint {call};" for call in self.calls]
        self.rng.shuffle(calls)
        return "\n".join(self.declarations + calls) + f"\nsolve {goal};\n"
