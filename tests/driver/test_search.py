"""The search as a whole, against brute force and on models that are wide or deep."""
import itertools
import random
import unittest

from solver import SANITIZED, listed, search, solve, variables
from test_annotations import GECODE_VALUE_CHOICES, GECODE_VARIABLE_CHOICES

VALUE_CHOICES = GECODE_VALUE_CHOICES + [
    "indomain_middle", "indomain_interval", "indomain_split_random", "outdomain_min", "outdomain_max",
    "outdomain_median", "outdomain_random"
]
RESTARTS = ["", "", ":: restart_luby(1)", ":: restart_constant(1)", ":: restart_geometric(1.2,1)"]
FLAGS = ["-p 2", "-f", "-nogoods", "-c-d 1", "-c-d 50", "-a-d 1", "--no-routing", "-nogoods-limit 2"]


class RandomModel:
    """Six integers, some printed and some introduced, under disjunctions of linear constraints."""

    def __init__(self, rng):
        self.names = [f"x{i}" for i in range(6)]
        self.domains = [sorted(rng.sample(range(-3, 4), rng.randint(2, 4))) for _ in self.names]
        self.printed = [0] + [i for i in range(1, 6) if rng.random() < 0.6]
        self.different = [rng.sample(range(6), 2) for _ in range(7)]
        self.clauses = [[self.inequality(rng) for _ in range(2)] for _ in range(6)]
        self.text = ""
        for i, name in enumerate(self.names):
            kind = rng.choice(["", "", ":: var_is_introduced", ":: var_is_introduced :: is_defined_var"])
            output = ":: output_var" if i in self.printed else ""
            self.text += f"var {{{listed(self.domains[i])[1:-1]}}}: {name} {kind} {output};\n"
        self.text += "".join(f"var bool: b{i} :: var_is_introduced :: is_defined_var;\n" for i in range(12))
        self.text += "".join(f"constraint int_ne(x{a},x{b});\n" for a, b in self.different)
        for i, (coefficients, terms, bound) in enumerate(itertools.chain(*self.clauses)):
            self.text += (f"constraint int_lin_le_{rng.choice(['reif', 'imp'])}({listed(coefficients)},"
                          f"{listed(self.names[term] for term in terms)},{bound},b{i});\n")
        self.text += "".join(f"constraint bool_clause([b{2 * i},b{2 * i + 1}],[]);\n" for i in range(6))

    @staticmethod
    def inequality(rng):
        terms = rng.sample(range(6), rng.choice([2, 2, 3]))
        return [rng.choice([-1, 1]) for _ in terms], terms, rng.randint(-2, 2)

    def answers(self):
        return {tuple(x[i] for i in self.printed) for x in itertools.product(*self.domains)
                if all(x[a] != x[b] for a, b in self.different) and
                all(any(sum(a * x[t] for a, t in zip(coefficients, terms)) <= bound
                        for coefficients, terms, bound in clause) for clause in self.clauses)}

    def annotation(self, rng):
        some = listed(rng.sample(self.names, 3))
        parts = [f":: int_search({listed(rng.sample(self.names, rng.randint(1, 6)))},"
                 f"{rng.choice(GECODE_VARIABLE_CHOICES + ['impact'])},{rng.choice(VALUE_CHOICES)})"
                 for _ in range(rng.randint(0, 2))]
        extra = ["", "", f":: warm_start({some},[0,1,-1])", f":: relax_and_reconstruct({some},50)"]
        return " ".join([*parts, rng.choice(RESTARTS), rng.choice(extra)])


class AgainstBruteForce(unittest.TestCase):
    def check(self, seed):
        rng = random.Random(seed)
        model = RandomModel(rng)
        answers = model.answers()
        for goal in ["satisfy", rng.choice(["minimize x0", "maximize x0"])]:
            text = f"{model.text}solve {model.annotation(rng)} {goal};"
            flags = " ".join(["-a", *rng.sample(FLAGS, 3)])
            result = search(text, flags)
            found = [tuple(int(solution[f"x{i}"]) for i in model.printed) for solution in result.solutions]
            context = f"seed {seed}, flags {flags}\n{text}"
            self.assertEqual((result.complete, result.unsatisfiable), (bool(answers), not answers), context)
            if goal == "satisfy":
                self.assertEqual(sorted(found), sorted(answers), context)
            elif answers:
                costs = [x[0] if goal.startswith("min") else -x[0] for x in found]
                self.assertLessEqual(set(found), answers, context)
                self.assertEqual(costs, sorted(set(costs), reverse=True), context)
                self.assertEqual(found[-1][0], (min if goal.startswith("min") else max)(answers)[0], context)

    def test_random_models(self):
        for seed in range(40 if SANITIZED else 120):
            self.check(seed)


class DefinedVariables(unittest.TestCase):
    def test_definitions_that_determine_nothing_are_searched(self):
        defined = "".join(f"var {domain}: {name} :: var_is_introduced :: is_defined_var;\n"
                          for domain, name in [("1..2", "u"), ("1..2", "v"), ("1..2", "w"), ("bool", "a"),
                                               ("bool", "b"), ("bool", "c")])
        apart = "int_ne(u,v); int_ne(v,w); int_ne(u,w)"
        for constraints in ["bool_not(a,b); bool_not(b,c); bool_not(c,a)",
                            "int_lin_eq([1,0],[x,u],1); int_lin_eq([0,1],[v,x],1); " + apart,
                            "int_le_reif(u,v,a); int_max(u,v,w); int_ne(u,w); int_ne(v,w)",
                            "array_int_element(u,[1,1],x); array_int_element(v,[1,1],x); " + apart]:
            posted = "".join(f"constraint {each};\n" for each in constraints.split(";"))
            model = variables("1..2", "x") + defined + posted + "solve satisfy;"
            self.assertTrue(search(model).unsatisfiable, constraints)


class WideAndDeep(unittest.TestCase):
    def test_wide_objective_takes_few_solutions(self):
        model = variables("0..1000000000",
                          "xy") + "constraint int_lin_le([-2,3],[x,y],0);\nsolve %s maximize y;"
        for annotation, flags in [("", ""), ("", "-f"), ("", "-p 2"),
                                  (":: int_search([y,x],input_order,indomain_min)", "")]:
            result = search(model % annotation, "-s " + flags)
            self.assertEqual((result.values("y"), result.complete), ([666666666], True))
            self.assertLess(result.count("solutions"), 100000 if "-p" in flags else 200)

    def test_float_objective(self):
        model = variables("0.0..100.0",
                          "fg") + "constraint float_lin_le([2.0,-1.0],[g,f],0.0);\nsolve maximize g;"
        result = search(model)
        self.assertTrue(result.complete)
        self.assertAlmostEqual(float(result.solutions[0]["g"]), 50)
        stepped = [float(solution["g"]) for solution in search(model, "-a -step 7").solutions]
        self.assertTrue(
            all(b - a >= 6.999 for a, b in zip(stepped, stepped[1:])) and stepped[-1] >= 43, stepped)

    def test_wide_domain_is_not_tried_value_by_value(self):
        # Propagation does not see that x must be large until x is small enough to decide both Booleans.
        model = variables("0..1000000000", "xyz") + """var bool: a :: var_is_introduced :: is_defined_var;
            var bool: b :: var_is_introduced :: is_defined_var; constraint int_le_reif(900000000,x,a);
            constraint int_le_reif(800000000,x,b); constraint bool_clause([a,b],[]); solve satisfy;"""
        result = search(model, "-s")
        self.assertGreaterEqual(result.values("x")[0], 800000000)
        self.assertLess(result.count("nodes"), 200)

    def test_default_search_escapes_a_bad_order(self):
        # The last three constraints conflict, but that shows only after fourteen other variables have values.
        names = [f"p{i}" for i in range(14)]
        model = (variables("1..2", ["room"]) + variables("1..9", names) +
                 "var 1..2: a :: var_is_introduced;\nvar 1..2: b :: var_is_introduced;\n" +
                 f"constraint int_lin_ne({listed([1] * 15)},{listed(names + ['room'])},15);\n" +
                 "constraint int_ne(room,a); constraint int_ne(room,b); constraint int_ne(a,b);\n")
        self.assertTrue(search(model + "solve minimize room;", "-fail 100000").unsatisfiable)

    def test_a_cycle_through_a_product_with_a_boolean_does_not_creep(self):
        # The factor must be 1, which leaves the learning search a mere graph. Gecode still has the product.
        model = variables("0..1000000000", "xyp") + variables("0..1", "b") + """constraint int_times(x,b,p);
            constraint int_lin_le([1,-1],[y,p],2); constraint int_lin_le([1,-1],[x,y],-7); solve satisfy;"""
        self.assertTrue(solve(model).unsatisfiable)

    def test_unbounded_variables_get_small_values(self):
        self.assertEqual(search(variables("int", "x") + "solve satisfy;").values("x"), [0])

    def test_what_is_not_printed_is_not_enumerated(self):
        hidden = "".join(f"var 1..1000: h{i};\n" for i in range(10)) + "var 0.0..1.0: f;\n"
        result = search(hidden + variables("1..3", "x") + "solve satisfy;", "-a")
        self.assertEqual((result.values("x"), result.complete), ([1, 2, 3], True))

    def test_deep_search_needs_little_memory(self):
        names = [f"x{i}" for i in range(50000)]
        model = "".join(f"var 0..9: {name};\n" for name in names)
        result = search(model + f"solve :: int_search({listed(names)},input_order,indomain_min) satisfy;",
                        "-s")
        self.assertEqual(result.count("peakDepth"), 50000)
        # A clone at every eighth level would take ten gigabytes.
        self.assertLess(float(result.stats["peakMem"]), 1000)


class Threads(unittest.TestCase):
    """On trees large enough that threads take work from each other between restarts."""

    @staticmethod
    def queens(rng, size):
        names = [f"q{i}" for i in range(size)]
        text = variables(f"1..{size}", names) + variables("0..99999", ["cost"])
        for (i, a), (j, b) in itertools.combinations(enumerate(names), 2):
            text += "".join(f"constraint int_lin_ne([1,-1],[{a},{b}],{d});\n" for d in [0, i - j, j - i])
        weights = [rng.randint(1, 99) for _ in names]
        text += f"constraint int_lin_eq({listed(weights + [-1])},{listed(names + ['cost'])},0);\n"
        return text + f"solve :: int_search({listed(names)},random,indomain_random) "

    def check(self, seed):
        model = self.queens(random.Random(seed), 10)
        best = search(model + "minimize cost;").values("cost")
        restarts = f"-r {seed} -restart geometric -restart-scale 500 -restart-base 1.1 -nogoods -c-d 1 "
        for flags in ["-p 2", "-p 4 -f"]:
            result = search(model + "minimize cost;", restarts + flags)
            self.assertEqual((result.values("cost"), result.complete), (best, True), (seed, flags))
        texts = search(model + "satisfy;", restarts + "-p 3 -a").texts
        self.assertEqual((len(texts), len(set(texts))), (724, 724), seed)

    def test_restarts_lose_nothing(self):
        for seed in range(1 if SANITIZED else 3):
            self.check(seed)
