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


def logarithm(x):
    if x <= 0:
        raise Undefined
    return math.log(x)


def bounded(function, limit):
    """Beyond the limit, its value or its slope is too large to compare with the solver's."""
    def checked(x):
        if abs(x) > limit:
            raise TooClose
        return function(x)
    return checked


FUNCTIONS = {"sqrt": square_root, "ln": logarithm, "exp": bounded(math.exp, 8), "atan": math.atan,
             "sin": bounded(math.sin, 1000), "cos": bounded(math.cos, 1000), "tan": bounded(math.tan, 1000)}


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
        kind = self.rng.choice(kinds + list(FUNCTIONS) * self.irrational)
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
        elif kind == "abs" or kind in FUNCTIONS:
            function = FUNCTIONS.get(kind, abs)
            self.define(lambda f: f"float_{kind}({a},{f})", lambda values: function(x(values)))
            if kind in ("sqrt", "ln"):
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
        except (Undefined, TooClose):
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


class FreeFloatModel:
    """Three floats that nothing defines, under a random circuit of comparisons and lookups.

    Its `shape` makes it likely that they are optional, only bounded, or compared by their differences.
    """
    FLOATS = "uvw"
    GRID = [step / 4 for step in range(9)]

    def __init__(self, seed, shape):
        self.rng = random.Random(seed)
        self.declarations = ["var 1..3: n;", "var 1.0..3.0: f;", "var float: cost :: output_var;"]
        self.declarations += [f"var 0.0..2.0: {name};" for name in self.FLOATS]
        self.calls = ["int2float(n,f)"]
        self.functions = {"f": lambda values: values["n"]}
        self.clauses = []
        terms = [getattr(self, shape)(name) for name in self.FLOATS] + ["f"]
        if self.rng.random() < 0.3:
            self.require([self.formula(), self.choice()])
        self.weights = {name: self.rng.choice([-2, 1, 1, 2, 3]) for name in terms}
        weights = listed(map(float, [*self.weights.values(), -1]))
        self.calls.append(f"float_lin_eq({weights},{listed([*self.weights, 'cost'])},0.0)")

    def define(self, domain, call, function):
        name = f"d{len(self.functions)}"
        self.declarations.append(f"var {domain}: {name} :: var_is_introduced :: is_defined_var;")
        self.calls.append(f"{call},{name}) :: defines_var({name})")
        self.functions[name] = function
        return name

    def require(self, booleans):
        self.calls.append(f"bool_clause({listed(booleans)},[])")
        self.clauses.append(booleans)

    def choice(self, value=None, relation=None):
        value, relation = value or self.rng.randint(1, 3), relation or self.rng.choice(["eq", "ne"])
        return self.define("bool", f"int_{relation}_reif(n,{value}",
                           lambda values: RELATIONS[relation](values["n"], value))

    def row(self, terms, relation, limit):
        call = f"float_lin_{relation}_reif({listed(map(float, terms.values()))},{listed(terms)},{limit}.0"
        return self.define("bool", call, lambda values: RELATIONS[relation](
            sum(weight * values[name] for name, weight in terms.items()), limit))

    def formula(self, name=None):
        """Any comparison, or two in a gate."""
        if self.rng.random() < 0.3:
            inputs = [self.formula(name), self.rng.choice([self.choice, self.formula])()]
            gate, test = self.rng.choice([("and", all), ("or", any)])
            return self.define("bool", f"array_bool_{gate}({listed(inputs)}",
                               lambda values: test(values[each] for each in inputs))
        terms = {self.rng.choice(self.FLOATS + "f" * 9): -1,
                 name or self.rng.choice(self.FLOATS): self.rng.choice([1, 2])}
        return self.row(terms, self.rng.choice(list(RELATIONS)), self.rng.randint(-1, 2))

    def lookup(self, items):
        return self.define("0.0..4.0", f"array_var_float_element(n,{listed(items)}",
                           lambda values: values[items[values["n"] - 1]])

    def optional(self, name):
        present = self.rng.randint(1, 3)
        self.require([self.choice(present, "ne"), self.row({name: 2, "f": -1}, "eq", self.rng.randint(0, 1))])
        if self.rng.random() < 0.5:
            self.require([self.choice(self.rng.choice([present, present, None]), "ne"), self.formula(name)])
        if self.rng.random() < 0.3:
            name = self.define(self.rng.choice(["0.0..4.0", "float"]), f"float_times({name},{name}",
                               lambda values, x=name: values[x] ** 2)
        return self.lookup([name if n == present or self.rng.random() < 0.05 else "f" for n in (1, 2, 3)])

    def only_bounded(self, name):
        terms = {name: self.rng.choice([-2, -2, 2]), "f": 1}
        self.require([self.choice(), self.row(terms, "le", self.rng.randint(0, 2))])
        other = self.rng.choice(self.FLOATS + "ff")
        kind, function = self.rng.choice([("max", max), ("min", min), ("times", operator.mul)])
        return self.define("float", f"float_{kind}({name},{other}",
                           lambda values: function(values[name], values[other]))

    def differences(self, name):
        others = self.FLOATS.replace(name, "")
        rows = [self.row({name: sign, self.rng.choice(others): -sign},
                         self.rng.choice(["le"] * 9 + list(RELATIONS)), self.rng.randint(-1, 1))
                for sign in self.rng.choices([1, -1, 2, -2], k=2)]
        self.require(rows)
        return self.lookup([name, others[0], "f"]) if self.rng.random() < 0.3 else name

    def least_cost_on_grid(self):
        costs = []
        for point in itertools.product(range(1, 4), *[self.GRID] * len(self.FLOATS)):
            values = dict(zip("n" + self.FLOATS, point))
            for name, function in self.functions.items():
                values[name] = function(values)
            if all(any(values[each] for each in clause) for clause in self.clauses):
                costs.append(sum(weight * values[name] for name, weight in self.weights.items()))
        return min(costs, default=None)

    def text(self):
        calls = [f"constraint {call};" for call in self.calls]
        return "\n".join(self.declarations + calls + ["solve minimize cost;"])
