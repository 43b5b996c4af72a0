"""Reified constraints that the solver half-reifies: that it does, and that no answer changes.

UTVPI_TEST_ROUNDS multiplies the number of random models.
"""
import operator
import os
import random
import tempfile
import unittest

from solver import listed, solve, variables

HIDDEN = " :: var_is_introduced :: is_defined_var"
COMPARISONS = {"le": operator.le, "lt": operator.lt, "ge": operator.ge, "gt": operator.gt,
               "eq": operator.eq, "ne": operator.ne}

# With --explain, the learning search weakens the model as written. Otherwise the model is rewritten first.
FLAGS = ["--search learning --audit", "--search learning --audit --explain", "--search gecode",
         "--search learning -f --explain", ""]


class RandomModel:
    """Layers of definitions over three integers and a Boolean, and a few constraints on the last layers."""

    def __init__(self, seed):
        self.rng = rng = random.Random(seed)
        self.domains, self.annotations, self.constraints = {}, {}, []
        self.integers, self.booleans, self.unused = [], [], []
        for name in "xyz":
            self.declare(name, range(3), "")
        self.declare("a", None, "")
        self.unused.clear()
        for _ in range(rng.randint(2, 4)):
            self.reify(self.comparison("xyz"))
        for _ in range(rng.randint(1, 6)):
            rng.choice([self.add_connective] * 3 + [self.add_negation, self.add_sum])()
        self.goal, self.objective = rng.choice(["satisfy", "satisfy", "minimize", "maximize"]), ""
        if self.goal != "satisfy":
            self.objective = self.add_sum(rng.choice([HIDDEN, " :: is_defined_var"]), ["x"])
        for _ in range(rng.randint(1, 3)):
            self.add_root()
        self.shown = ["x", "y", "z", "a", *rng.sample(list(self.domains)[4:], rng.choice([0, 0, 1]))]
        self.searched = rng.sample(self.booleans, rng.choice([0, 0, 0, 2]))
        rng.shuffle(self.constraints)

    def declare(self, name, values, annotations=HIDDEN):
        """Without values, it is a Boolean."""
        name = name or f"v{len(self.domains)}"
        self.domains[name], self.annotations[name] = values, annotations
        (self.booleans if values is None else self.integers).append(name)
        self.unused.append(name)
        return name

    def pick(self, count):
        """Booleans, most often ones that have no use yet, since a second use tends to lock them."""
        picked = []
        for _ in range(count):
            fresh = [name for name in self.unused if name in self.booleans]
            picked.append(self.rng.choice(fresh if fresh and self.rng.random() < 0.85 else self.booleans))
            self.unused = [name for name in self.unused if name != picked[-1]]
        return picked

    def post(self, text, names, holds):
        self.constraints.append((text, set(names), holds))

    # A relation is its predicate, its arguments, its variables and its meaning.
    def comparison(self, names):
        names = self.rng.sample(names, min(len(names), self.rng.randint(1, 3)))
        factors = [self.rng.choice([1, -1, 1, -1, 2]) for _ in names]
        bound, kind = self.rng.randint(-1, 2), self.rng.choice(["le", "le", *COMPARISONS])
        return (f"int_lin_{kind}", f"{listed(factors)},{listed(names)},{bound}", names,
                lambda v: COMPARISONS[kind](sum(f * v[n] for f, n in zip(factors, names)), bound))

    def connective(self):
        kind = self.rng.choice(["array_bool_and"] * 3 + ["bool_clause"] * 2 + ["array_bool_or", "bool_eq"])
        p, q = self.pick(2)
        if kind == "bool_clause":
            return kind, f"[{p}],[{q}]", [p, q], lambda v: v[p] or not v[q]
        if kind == "bool_eq":
            return kind, f"{p},{q}", [p, q], lambda v: v[p] == v[q]
        return kind, f"[{p},{q}]", [p, q], lambda v: (all if kind == "array_bool_and" else any)([v[p], v[q]])

    def reify(self, relation, control=None):
        kind, arguments, names, holds = relation
        control = control or self.declare(None, None)
        half = self.rng.random() < 0.2
        suffix = "_imp" if half else "" if kind.startswith("array") else "_reif"
        self.post(f"{kind}{suffix}({arguments},{control})", {*names, control} - {"true", "false"},
                  lambda v: (operator.le if half else operator.eq)(bool(v[control]), bool(holds(v))))

    def add_connective(self):
        self.reify(self.connective())

    def add_negation(self):
        (p,), q = self.pick(1), self.declare(None, None)
        self.post(f"bool_not({p},{q}) :: defines_var({q})", [p, q], lambda v: v[p] != v[q])

    def indicators(self):
        def indicator(p):
            i = self.declare(None, range(2))
            self.post(f"bool2int({p},{i}) :: defines_var({i})", [p, i], lambda v: v[p] == v[i])
            return i
        return [indicator(p) for p in self.pick(self.rng.randint(1, 3))]

    def add_sum(self, annotations=HIDDEN, others=()):
        """Its domain may cut off either end, or have a hole."""
        names = [*self.indicators(), *others]
        factors = [self.rng.choice([1, -1, 2]) for _ in names]
        low, high = (sum(end(f * value for value in self.domains[n]) for f, n in zip(factors, names))
                     for end in (min, max))
        values = list(range(low, high + 1))
        if self.rng.random() < 0.4:
            values.remove(self.rng.choice([low, high, (low + high) // 2]))
        total, sign = self.declare(None, values, annotations), self.rng.choice([1, -1])
        self.post(f"int_lin_eq({listed([sign * f for f in factors] + [-sign])},{listed(names + [total])},0)"
                  f" :: defines_var({total})", [*names, total],
                  lambda v: sum(f * v[n] for f, n in zip(factors, names)) == v[total])
        if not others:
            self.reify(self.comparison([total, "y"]))
        return total

    def add_root(self):
        kind = self.rng.choice(["relation"] * 5 + ["count", "second definition", "assumption"])
        if kind == "relation":
            self.reify(self.connective(), self.rng.choice(["true", "true", "true", "false", "a"]))
        elif kind == "count":
            self.reify(self.comparison(self.indicators()), "true")
        elif kind == "second definition":
            self.reify(self.connective(), self.rng.choice(self.booleans))
        else:
            (p,) = self.pick(1)
            self.post(f"fzn_assume([{p}])", [p], lambda v: v[p])

    def text(self):
        def declaration(name, values):
            domain = "bool" if values is None else "{" + ",".join(map(str, values)) + "}"
            printed = name in self.shown or name == self.objective
            return f"var {domain}: {name}{self.annotations[name]}{' :: output_var' * printed};\n"
        search = f":: bool_search({listed(self.searched)},input_order,indomain_max,complete)"
        return ("".join(declaration(*item) for item in self.domains.items())
                + "".join(f"constraint {text};\n" for text, _, _ in self.constraints)
                + f"solve {search * bool(self.searched)} {self.goal} {self.objective};")

    def brute_force(self, names):
        """The values that these variables have in each solution."""
        rows, known = [{"true": 1, "false": 0}], set()
        for name, values in self.domains.items():
            known.add(name)
            due = [holds for _, scope, holds in self.constraints if name in scope and scope <= known]
            rows = [row | {name: value} for row in rows for value in values or [0, 1]]
            rows = [row for row in rows if all(holds(row) for holds in due)]
        return {tuple(row[name] for name in names) for row in rows}


def printed(result, names):
    return [tuple(int({"true": 1, "false": 0}.get(each[name], each[name])) for name in names)
            for each in result.solutions]


class RandomModels(unittest.TestCase):
    def check(self, model, flags):
        names = model.shown + [model.objective] * bool(model.objective)
        expected = model.brute_force(names)
        result = solve(model.text(), "-a " + flags)
        found = printed(result, names)
        self.assertEqual((result.complete, result.unsatisfiable), (bool(expected), not expected))
        if model.goal == "satisfy":
            self.assertCountEqual(found, expected)
        elif expected:
            self.assertLessEqual(set(found), expected)
            best = min if model.goal == "minimize" else max
            self.assertEqual(found[-1][-1], best(each[-1] for each in expected))

    def test_they_agree_with_brute_force(self):
        for seed in range(400 * int(os.environ.get("UTVPI_TEST_ROUNDS", 1))):
            model = RandomModel(seed)
            with self.subTest(seed=seed, model=model.text()):
                self.check(model, FLAGS[seed % len(FLAGS)])

    def test_a_boolean_that_a_cycle_of_definitions_reads(self):
        model = variables("0..1", "xy") + variables("bool", "ab")
        model += "".join(f"var bool: {name} {HIDDEN};" for name in "prc")
        model += """constraint int_lt_reif(x,y,p); constraint array_bool_or([p,c],c);
            constraint array_bool_and([p,b],r); constraint bool_clause([r,a],[]); solve satisfy;"""
        for flags in FLAGS:
            self.assertEqual(len(solve(model, "-a " + flags).texts), 4 * 2 + 1, flags)

    def test_a_checkpoint_holds_a_solution_of_the_model_as_written(self):
        """Reading it checks that."""
        for seed in range(60):
            model = RandomModel(seed)
            if model.goal == "satisfy":
                continue
            with self.subTest(seed=seed), tempfile.TemporaryDirectory() as folder:
                solve(model.text(), f"-n 1 --search learning --checkpoint {folder}/kept")
                self.check(model, f"--search learning --resume {folder}/kept")


class Edges(unittest.TestCase):
    """p says x < y and q says y < z. Each has one edge if it is weakened, and two if not."""

    def edges(self, constraints, annotations="", goal="satisfy"):
        model = variables("0..9", "xyz") + variables("bool", "ab")
        model += f"var bool: p {HIDDEN} {annotations};" + "".join(f"var bool: {n} {HIDDEN};" for n in "qr")
        model += f"var 0..1: i {HIDDEN}; var 0..1: j {HIDDEN};"
        model += "var -9..9: cost :: is_defined_var :: output_var;"
        constraints = ["int_lt_reif(x,y,p)", "int_lt_reif(y,z,q)", "bool2int(p,i) :: defines_var(i)",
                       "bool2int(q,j) :: defines_var(j)", *constraints]
        model += "".join(f"constraint {each};" for each in constraints) + f"solve {goal};"
        return solve(model, "-s -n 2 --search learning").count("utvpiEdges")

    def test_one_direction(self):
        for constraints in [["bool_clause([p,q,a],[b])"], ["bool_clause([a,b],[p,q])"],
                            ["array_bool_and([p,q],r)", "bool_clause([r,a,b],[])"],
                            ["bool_not(p,r) :: defines_var(r)", "bool_clause([r,q,a],[])"],
                            ["int_lin_le([3,-2,1],[i,j,x],4)"]]:
            with self.subTest(constraints):
                self.assertEqual(self.edges(constraints), 2)

    def test_through_the_objective(self):
        total = "int_lin_eq([2,-3,1,-1],[i,j,x,cost],4) :: defines_var(cost)"
        self.assertEqual([self.edges([total], goal=goal) for goal in ["minimize cost", "satisfy"]], [2, 4])

    def test_both_directions(self):
        clause = "bool_clause([p,q,a],[])"
        self.assertEqual(self.edges([clause, "bool_clause([a,b],[p])"]), 3)
        self.assertEqual(self.edges([clause, "bool_xor(p,a,b)"]), 3)
        self.assertEqual(self.edges([clause], annotations=":: output_var"), 3)
        self.assertEqual(self.edges([clause], goal=":: bool_search([p],input_order,indomain_min) satisfy"), 3)


class PermutationShop(unittest.TestCase):
    """Each pair of jobs has one order on all machines, written as two fully reified conjunctions."""

    def model(self, jobs=6, machines=3):
        rng = random.Random(1)
        length = [[rng.randint(1, 9) for _ in range(machines)] for _ in range(jobs)]
        text = variables("0..200", ["end"] + [f"s{j}_{m}" for j in range(jobs) for m in range(machines)])
        after = [[f"s{j}_{m}" for m in range(1, machines)] + ["end"] for j in range(jobs)]
        constraints = [f"utvpi_le(1,s{j}_{m},-1,{after[j][m]},{-length[j][m]})"
                       for j in range(jobs) for m in range(machines)]
        for j, k in [(j, k) for j in range(jobs) for k in range(jobs) if j != k]:
            parts = [f"b{j}_{k}_{m}" for m in range(machines)]
            text += "".join(f"var bool: {name} {HIDDEN};" for name in [*parts, f"b{j}_{k}"])
            constraints += [f"utvpi_le_reif(1,s{j}_{m},-1,s{k}_{m},{-length[j][m]},{parts[m]})"
                            for m in range(machines)] + [f"array_bool_and({listed(parts)},b{j}_{k})"]
            constraints += [f"bool_clause([b{j}_{k},b{k}_{j}],[])"] * (j < k)
        return text + "".join(f"constraint {each};" for each in constraints) + "solve minimize end;"

    def test_it_is_searched_alike_with_a_checkpoint_or_an_explanation(self):
        with tempfile.TemporaryDirectory() as folder:
            results = [solve(self.model(), "-s -v --search learning " + flags)
                       for flags in ["", f"--checkpoint {folder}/kept", "--explain"]]
        for result in results:
            self.assertIn("jobs in one order 6, machines 3", result.err)
            self.assertEqual((result.count("machines"), result.count("utvpiEdges")), (1, 6 * 3 + 30 * 3))
            self.assertEqual(result.texts, results[0].texts)
            self.assertEqual(result.count("nodes"), results[0].count("nodes"))

    def test_gecode_gets_one_boolean_for_each_order(self):
        result = solve(self.model(), "-s -n 1 --search gecode")
        self.assertEqual((result.count("variables"), result.count("constraints")), (19 + 30, 18 + 90 + 15))
