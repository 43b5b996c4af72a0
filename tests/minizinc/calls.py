"""Random calls of every global and builtin that the library defines."""
import random

WIDE = [-100000000, -1, 0, 1, 2, 100000000]


class Call:
    """Declares the variables of one call. They repeat, have holes, and index arrays that start anywhere."""

    def __init__(self, label, seed, size, wide):
        self.label = label
        self.random = random.Random(seed)
        self.n = size
        self.first = self.random.choice([-2, 0, 1, 1, 3])
        self.values = WIDE if wide else list(range(self.random.choice([-1, 0, 1]), 4))
        self.variables = {"int": [], "bool": [], "set": []}
        self.declarations = []
        self.assignments = 1

    def _variable(self, kind, domain, choices):
        known = self.variables[kind]
        if known and self.random.random() < 0.1:
            return self.random.choice(known)
        known.append(f"{self.label}_{len(self.declarations)}")
        self.declarations.append(f"var {domain}: {known[-1]};")
        self.assignments *= choices
        return known[-1]

    def _some(self, values, most):
        most = most if self.assignments < 100 else 2 if self.assignments < 600 else 1
        return sorted(self.random.sample(list(values), min(len(values), most)))

    def int(self, values=None):
        domain = self._some(self.values if values is None else values or [0], self.random.randint(3, 4))
        return self._variable("int", braces(domain), len(domain))

    def bool(self):
        return self._variable("bool", "bool", 2)

    def set(self, values=None):
        domain = self._some(self.values if values is None else values, 2)
        return self._variable("set", "set of " + braces(domain), 2 ** len(domain))

    def optional(self, values=None):
        return f"if {self.bool()} then {self.int(values)} else <> endif"

    def number(self, values=None):
        return self.random.choice(self.values if values is None else values)

    def members(self):
        return braces(self.random.sample(self.values, 2))

    def indices(self, shift=0):
        return range(self.first + shift, self.first + shift + self.n)

    def array(self, element, *arguments, shift=0):
        items = ", ".join(str(element(*arguments)) for _ in range(self.n))
        return f"array1d({self.first + shift}..{self.first + shift + self.n - 1}, [{items}])"

    def ints(self, values=None, shift=0):
        return self.array(self.int, values, shift=shift)

    def bools(self):
        return self.array(self.bool)

    def sets(self, values=None, shift=0):
        return self.array(self.set, values, shift=shift)

    def numbers(self, values=None):
        return self.array(self.number, values)

    def sizes(self):
        """Durations or demands: fixed or not, and often zero."""
        return self.number([self.numbers, self.numbers, self.ints])(range(self.number([0, 0, 1]), 3))

    def list(self, element, count, *arguments):
        return "[" + ", ".join(str(element(*arguments)) for _ in range(count)) + "]"

    def rows(self, values):
        cells = self.list(self.number, 6 * self.n, values)
        return f"array2d(1..6, {self.first}..{self.first + self.n - 1}, {cells})"

    def automaton(self, symbols):
        return f"array2d(1..3, {symbols}, {self.list(self.number, 9, [0, 1, 1, 2, 2, 3])}), 1, {{1, 2}}"


def braces(values):
    return "{" + ", ".join(map(str, values)) + "}"


def diagram(c):
    """Two nodes on each level below the root."""
    levels = [[1]] + [[2 * i, 2 * i + 1] for i in range(1, c.n)] + [[0]]
    edges = [(node, label, c.number(below)) for nodes, below in zip(levels, levels[1:]) for node in nodes
             for label in (c.values[:1], c.values[2:4])]
    level = [1 + node // 2 for node in range(1, 2 * c.n)]
    origins, labels, ends = zip(*edges) if edges else ((), (), ())
    return (f"mdd({c.list(c.int, c.n)}, {len(level)}, {level}, {len(edges)}, {list(origins)}, "
            f"[{', '.join(map(braces, labels))}], {list(ends)})")


def utvpi_call(c, form):
    """A call of the array global, and the same constraints one by one."""
    a, b = c.numbers([-1, 0, 1]), c.numbers([-1, 0, 1])
    x, y, d = c.ints(), c.ints(), c.numbers([0, 1, 2, 3])
    each = f"forall(i in index_set({d}))"
    if form == "utvpi":
        return f"utvpi({a}, {x}, {b}, {y}, {d})", f"{each}({a}[i] * {x}[i] + {b}[i] * {y}[i] <= {d}[i])"
    lag = c.numbers([-2, -1, 0, 1])
    return f"utvpi_precedences({x}, {lag}, {y})", f"{each}({x}[i] + {lag}[i] <= {y}[i])"


def inequality(c):
    k = c.number([1, 1, 2, 3])
    terms = [c.int() if c.random.random() < 0.7 else c.number() for _ in range(c.n)]
    a = c.list(c.number, c.n, [k, k, -k, -k, 0, 2])
    return f"int_lin_le({a}, [{', '.join(map(str, terms))}], {c.number(range(-3, 6))})"


def table(x, rows):
    """MiniZinc's reified table is missing for Booleans, and wrong for indices that do not start at 1."""
    return f"table({x}, {rows})", f"exists(r in 1..6)(forall(i in index_set({x}))({x}[i] = {rows}[r, i]))"


def seq_precede_chain(x):
    follows = f"exists(j in index_set({x}) where j < i)({x}[j] = {x}[i] - 1)"
    return f"seq_precede_chain({x})", f"forall(i in index_set({x}))({x}[i] <= 1 \\/ {follows})"


def all_different_except(x, exempt):
    """MiniZinc's own form lists every value of a wide domain."""
    pairs = f"forall(i, j in index_set({x}) where i < j)({x}[i] != {x}[j] \\/ {x}[i] in {exempt})"
    return f"alldifferent_except({x}, {exempt})", pairs


def optional_inverse(c):
    """MiniZinc's own form is wrong in 2.6.4."""
    f, g = c.array(c.optional, c.indices()), c.array(c.optional, c.indices())
    back = ("forall(i in index_set({0}))(absent({0}[i]) \\/ "
            "exists(j in index_set({1}))({0}[i] = j /\\ {1}[j] = i))")
    return f"inverse({f}, {g})", f"{back.format(f, g)} /\\ {back.format(g, f)}"


def whole_and_parts(c):
    """Few values, so that the whole can match its parts. A duration may be negative."""
    times, lengths = c.values[1:3], range(c.number([-1, 0, 1]), 3)
    whole = c.number([c.int, c.optional])(times)
    durations = c.number([c.numbers, c.ints])
    return whole, c.int(range(-1, 4)), c.array(c.optional, times), durations(lengths)


def spanning(name, s0, d0, s, d):
    """MiniZinc's reified forms differ from its plain ones, so this states their meaning."""
    def extreme(which, value, otherwise):
        return f"{which}([{otherwise}] ++ [{value} | i in index_set({s})])"
    first = extreme("min", f"{s}[i] default 9", 9)
    last = extreme("max", f"({s}[i] default -9) + {d}[i]", -9)
    count = f"sum(x in {s})(occurs(x))"
    return (f"{name}({s0}, {d0}, {s}, {d})",
            f"{count} <= {1 if name == 'alternative' else 9} /\\ ({s0} default 9) = {first} /\\ "
            f"{d0} = ({count} > 0) * ({last} - {first})")


def bounded_cardinalities(c):
    least, most = c.list(c.number, 3, [0, 0, 1]), c.list(c.number, 3, [1, 2, 5])
    return f"{c.ints()}, {c.list(c.number, 3)}, {least}, {most}"


# Each gives a call, or a call and what it stands for. These have decompositions that can take wide domains.
ANY_DOMAIN = {
    "int_lin_le": inequality,
    "difference": lambda c: f"3 * {c.int()} - 3 * {c.int()} <= {c.number([-4, 0, 4])}",
    "utvpi": lambda c: utvpi_call(c, "utvpi"),
    "utvpi_precedences": lambda c: utvpi_call(c, "utvpi_precedences"),
    "comparisons": lambda c:
        f"({c.int()} = {c.int()} \\/ {c.int()} < {c.int()} /\\ {c.int()} in {c.members()})",
    "linear": lambda c: f"({c.int()} + 2 * {c.int()} != 2 -> {c.int()} - {c.int()} = 1)",
    "logic": lambda c: f"(({c.bool()} xor {c.bool()}) \\/ ({c.bool()} < {c.bool()}) \\/ xorall({c.bools()}))",
    "clause": lambda c: f"clause({c.bools()}, {c.bools()})",
    "max": lambda c: f"{c.int()} = max({c.ints()})",
    "min": lambda c: f"{c.int()} = min({c.ints()})",
    "all_different": lambda c: f"all_different({c.ints()})",
    "all_different_except_0": lambda c: f"alldifferent_except_0({c.ints()})",
    "all_different_except": lambda c: all_different_except(c.ints(), c.members()),
    "all_different_except_one": lambda c: all_different_except(c.ints(), braces([c.number()])),
    "all_different_except_none": lambda c: all_different_except(c.ints(), "{}"),
    "all_equal": lambda c: f"all_equal({c.ints()})",
    "among": lambda c: f"among({c.int(range(4))}, {c.ints()}, {c.members()})",
    "at_least": lambda c: f"at_least({c.number([0, 1])}, {c.ints()}, {c.number([1, 2])})",
    "at_most": lambda c: f"at_most({c.number([0, 1])}, {c.ints()}, {c.number()})",
    "exactly": lambda c: f"exactly({c.number([0, 1])}, {c.ints()}, {c.number([1, 2])})",
    "diffn": lambda c: f"diffn({c.ints()}, {c.ints()}, {c.sizes()}, {c.sizes()})",
    "distribute": lambda c: f"distribute({c.ints(range(3))}, {c.number([c.ints, c.numbers])()}, {c.ints()})",
    "sort": lambda c: f"sort({c.ints()}, {c.ints(shift=1)})",
    "table_int": lambda c: table(c.ints(), c.rows(c.values)),
    "seq_precede_chain": lambda c: seq_precede_chain(c.ints()),
    "value_precede_int": lambda c: f"value_precede({c.number()}, {c.number()}, {c.ints()})",
}


def add_family(name, make, suffix=""):
    ANY_DOMAIN[name + suffix] = lambda c: f"{name}({make(c)})"


for name in ["count_eq", "count_neq", "count_leq", "count_lt", "count_geq", "count_gt"]:
    add_family(name, lambda c: f"{c.ints()}, {c.int()}, {c.int(range(-1, 4))}")
    add_family(name, lambda c: f"{c.ints()}, {c.number([1, 2])}, 1", "_par")
for name in ["disjunctive", "disjunctive_strict"]:
    add_family(name, lambda c: f"{c.ints()}, {c.sizes()}")
    add_family(name, lambda c: f"{c.array(c.optional)}, {c.sizes()}", "_opt")
for name in ["alternative", "span"]:
    add_family(name, lambda c: ", ".join(whole_and_parts(c)))
for name in ["global_cardinality", "global_cardinality_closed"]:
    add_family(name, lambda c: f"{c.ints()}, {c.list(c.number, 3)}, {c.list(c.int, 3, range(3))}")
    add_family(name, bounded_cardinalities, "_low_up")
for name in ["increasing", "decreasing"]:
    add_family(name, Call.ints)
    add_family(name, Call.bools, "_bool")
for name in ["maximum_arg", "minimum_arg"]:
    add_family(name, lambda c: f"{c.ints()}, {c.int(c.indices())}")
    add_family(name, lambda c: f"{c.bools()}, {c.int(c.indices())}", "_bool")
for name in ["lex_less", "lex_lesseq"]:
    add_family(name, lambda c: f"{c.ints()}, {c.list(c.int, c.number([2, 3]))}")
    add_family(name, lambda c: f"{c.bools()}, {c.list(c.bool, c.number([2, 3]))}", "_bool")
add_family("member", lambda c: f"{c.ints()}, {c.int()}")
add_family("member", lambda c: f"{c.bools()}, {c.bool()}", "_bool")

SMALL_DOMAIN = {
    "pow": lambda c: f"pow({c.int()}, {c.number([0, 1, 2, 3])}) <= {c.int()}",
    "bin_packing": lambda c: f"bin_packing({c.number([2, 3])}, {c.ints()}, {c.numbers(range(3))})",
    "bin_packing_capa": lambda c:
        f"bin_packing_capa({c.numbers([1, 3])}, {c.ints(c.indices())}, {c.numbers(range(3))})",
    "bin_packing_load": lambda c:
        f"bin_packing_load({c.ints(range(4))}, {c.ints(c.indices())}, {c.numbers(range(3))})",
    "circuit": lambda c: f"circuit({c.ints(c.indices())})",
    "subcircuit": lambda c: f"subcircuit({c.ints(c.indices())})",
    "mdd": diagram,
    "reified_alternative": lambda c: spanning("alternative", *whole_and_parts(c)),
    "reified_span": lambda c: spanning("span", *whole_and_parts(c)),
    "cumulative": lambda c: f"cumulative({c.ints()}, {c.sizes()}, {c.sizes()}, {c.int(range(-1, 4))})",
    "cumulative_opt": lambda c:
        f"cumulative({c.array(c.optional)}, {c.sizes()}, {c.sizes()}, {c.number([1, 2, 3])})",
    "inverse": lambda c: f"inverse({c.ints(c.indices(1))}, {c.ints(c.indices(), shift=1)})",
    "inverse_opt": optional_inverse,
    "nvalue": lambda c: f"nvalue({c.int(range(4))}, {c.ints()})",
    "regular": lambda c: f"regular({c.ints()}, 3, 3, {c.automaton('1..3')})",
    "regular_set": lambda c: f"regular({c.ints()}, 3, 0..2, {c.automaton('0..2')})",
    "table_bool": lambda c: table(c.bools(), c.rows(["true", "false"])),
    "all_disjoint": lambda c: f"all_disjoint({c.sets()})",
    "array_union": lambda c: f"{c.set()} = array_union({c.sets()})",
    "disjoint": lambda c: f"disjoint({c.set()}, {c.set()})",
    "int_set_channel": lambda c: f"int_set_channel({c.ints(c.indices(1))}, {c.sets(c.indices(), shift=1)})",
    "inverse_set": lambda c: f"inverse_set({c.sets(c.indices(1))}, {c.sets(c.indices(), shift=1)})",
    "link_set_to_booleans": lambda c: f"link_set_to_booleans({c.set(c.indices())}, {c.bools()})",
    "partition_set": lambda c: f"partition_set({c.sets([1, 2, 3])}, {{1, 2}})",
    "range": lambda c: f"range({c.ints()}, {c.set(c.indices())}, {c.set()})",
    "roots": lambda c: f"roots({c.ints()}, {c.set(c.indices())}, {c.set()})",
    "sum_set": lambda c: f"sum_set({c.numbers()}, {c.numbers()}, {c.set()}, {c.int(range(4))})",
    "value_precede_set": lambda c: f"value_precede({c.number()}, {c.number()}, {c.sets()})",
}
