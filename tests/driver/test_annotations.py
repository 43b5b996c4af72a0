"""What each search annotation does."""
import random
import shutil
import unittest

from solver import listed, pigeons, run, search, variables

GECODE_VARIABLE_CHOICES = [
    "input_order", "first_fail", "anti_first_fail", "smallest", "largest", "occurrence", "most_constrained",
    "max_regret", "dom_w_deg", "afc_min", "afc_max", "afc_size_min", "action_max", "action_size_max", "random"
]
GECODE_VALUE_CHOICES = ["indomain", "indomain_min", "indomain_max", "indomain_median", "indomain_split",
                        "indomain_reverse_split", "indomain_random"]


def puzzle(rng):
    """The declarations and constraints of a small model on x0..x5 and b0..b2 that takes some search."""
    names = [f"x{i}" for i in range(6)]
    text = "".join(
        variables("{" + listed(sorted(rng.sample(range(-4, 5), rng.randint(2, 5))))[1:-1] + "}", [name])
        for name in names) + variables("bool", ["b0", "b1", "b2"])
    for _ in range(6):
        text += "constraint int_ne({},{});\n".format(*rng.sample(names, 2))
    for flag in range(3):
        text += f"constraint int_lin_le_reif([2,-3,1],{listed(rng.sample(names, 3))},0,b{flag});\n"
    return names, text + f"constraint int_lin_eq([2,3,-1,1],{listed(rng.sample(names, 4))},1);\n"


@unittest.skipUnless(shutil.which("fzn-gecode"), "needs fzn-gecode")
class SameTreeAsGecode(unittest.TestCase):
    def compare(self, model):
        ours = search(model, "-a -s -r 3 --no-routing")
        theirs = run(["fzn-gecode", "-a", "-s", "-r", "3", "-"], model)
        self.assertEqual(ours.solutions, theirs.solutions, model)
        self.assertEqual(ours.count("nodes"), theirs.count("nodes"), model)

    def test_integers_and_booleans(self):
        # Failure counts are left out, as they depend on which of two failing propagators runs first.
        choices = [choice for choice in GECODE_VARIABLE_CHOICES if not choice.startswith(("afc", "dom_w"))]
        rng = random.Random(1)
        for turn, choice in enumerate(choices * 2):
            value = GECODE_VALUE_CHOICES[turn % len(GECODE_VALUE_CHOICES)]
            names, text = puzzle(rng)
            order = (f"seq_search([bool_search([b0,b1],{choice},{value},complete),"
                     f"int_search({listed(names)},{choice},{value},complete)])")
            with self.subTest((choice, value)):
                self.compare(f"{text}solve :: {order} {'satisfy' if turn % 2 else 'maximize x0'};")

    def test_sets(self):
        text = (variables("set of 1..3", "a") + variables("set of 2..5", "b") +
                "constraint set_card(a,2); constraint set_card(b,2); constraint set_ne(a,b);")
        for choice, value in [("first_fail", "indomain_min"), ("anti_first_fail", "indomain_max"),
                              ("smallest", "outdomain_min"), ("largest", "outdomain_max")]:
            with self.subTest((choice, value)):
                self.compare(f"{text}solve :: set_search([a,b],{choice},{value},complete) satisfy;")


class Annotations(unittest.TestCase):
    def test_order_of_values(self):
        for value, order in [("indomain_middle", [3, 2, 1, 10]), ("indomain_median", [2, 3, 1, 10]),
                             ("indomain_interval", [1, 2, 3, 10]), ("outdomain_min", [10, 3, 2, 1]),
                             ("outdomain_max", [1, 2, 3, 10]), ("outdomain_median", [10, 1, 3, 2])]:
            result = search(
                variables("{1,2,3,10}", "x") + f"solve :: int_search([x],impact,{value}) satisfy;", "-a")
            self.assertEqual((result.values("x"), result.err), (order, ""), value)

    def test_failures_steer_the_search(self):
        # Ten easy variables have smaller domains. Only a choice that learns from failures gets past them.
        easy = [f"e{i}" for i in range(10)]
        names = listed(easy + [f"p{i}" for i in range(5)])
        model = ("var 2..9: z;\n" + variables("1..2", easy) + pigeons(5, 4).split("solve")[0] +
                 "".join(f"constraint int_lin_ne([1,1,-1],[{a},{b},z],0);\n"
                         for a, b in zip(easy, easy[1:] + easy)) +
                 f"solve :: int_search({names},%s,indomain_min) satisfy;")
        blind, informed = (search(model % choice, "-s").count("failures")
                           for choice in ["first_fail", "dom_w_deg"])
        self.assertLess(informed * 10, blind)

    def test_split_near_the_limits(self):
        for value, first in [("indomain_split", -2147483646), ("indomain_reverse_split", 2147483646)]:
            model = variables("int", "x") + f"solve :: int_search([x],input_order,{value}) satisfy;"
            self.assertEqual(search(model).values("x"), [first])

    def test_float_search(self):
        for value, first in [("indomain_split", "1.5"), ("indomain_reverse_split", "4.0")]:
            model = variables("1.5..4.0",
                              "f") + f"solve :: float_search([f],0.01,input_order,{value}) satisfy;"
            self.assertEqual(search(model).solutions, [{"f": first}])

    def test_default_search_annotation(self):
        model = variables("1..3", "x") + "solve :: int_default_search(input_order,indomain_max) satisfy;"
        self.assertEqual(search(model).values("x"), [3])

    def test_unknown_annotations_warn(self):
        for annotation in [
                "magic(3)", "int_search([x],magic,indomain_min)", "int_search([x],smallest,magic)"
        ]:
            result = search(variables("1..3", "x") + f"solve :: {annotation} satisfy;")
            self.assertEqual(result.values("x"), [1])
            self.assertIn("magic", result.err)

    def test_ill_formed_annotations_are_errors(self):
        for annotation in ["int_search([x])", "int_search(x,input_order,indomain_min)", "int_search([x],1,2)",
                           "bool_search([x],input_order,indomain_min)", "restart_luby", "restart_luby(-1)",
                           "restart_geometric(0.5,1)", "warm_start([x],[1.5])", "seq_search([1])",
                           "relax_and_reconstruct([x],101)", "set_search([x],input_order,indomain_min)"]:
            result = search(variables("1..3", "x") + f"solve :: {annotation} satisfy;", code=1)
            self.assertRegex(result.err, "line 2.*annotation", annotation)

    def test_warm_start_of_every_type(self):
        model = (variables("1..9", "x") + variables("bool", "b") + variables("0.0..9.0", "f") +
                 variables("set of 1..4", "s") + """solve :: warm_start_array([warm_start([x],[7]),
                 warm_start([b],[true]), warm_start([f],[2.5]), warm_start([s],[{2,4}])]) satisfy;""")
        self.assertEqual(search(model).solutions, [{"x": "7", "b": "true", "f": "2.5", "s": "{2, 4}"}])

    def test_warm_start_drops_only_the_hints_that_fail(self):
        result = search(pigeons(4, 4, ":: warm_start([p0,p1,p2,p3],[4,4,77,1])"), "-a")
        self.assertEqual(result.solutions[0], {"p0": "4", "p1": "2", "p2": "3", "p3": "1"})
        self.assertEqual((len(result.texts), len(set(result.texts))), (24, 24))

    def test_restarts_still_finish_a_proof(self):
        for restart in ["constant(2)", "linear(2)", "luby(2)", "geometric(1.5,2)", "geometric(1.0,2)"]:
            result = search(pigeons(5, 4, f":: restart_{restart}"), "-s")
            self.assertTrue(result.unsatisfiable)
            self.assertGreater(result.count("restarts"), 0)

    def test_nogoods_spare_work(self):
        model = pigeons(6, 5, ":: restart_luby(3)")
        without, with_them = (search(model, flags).count("failures") for flags in ["-s", "-s -nogoods"])
        self.assertLess(with_them * 4, without)

    def test_neighbourhoods_escape_a_bad_start(self):
        # Depth-first search would try billions of placements before it changed the first variables.
        names = [f"p{i}" for i in range(16)]
        model = (variables("0..9999", ["cost"]) + pigeons(16, 16).split("solve")[0] +
                 f"constraint int_lin_eq({listed([*range(1, 17), -1])},{listed(names + ['cost'])},0);\n"
                 f"solve :: int_search({listed(names)},input_order,indomain_min) %s minimize cost;")
        plain = search(model % "", "-node 20000")
        relaxed = search(model % f":: relax_and_reconstruct({listed(names)},70)", "-node 20000")
        self.assertLess(relaxed.values("cost")[0], 850)
        self.assertGreater(plain.values("cost")[0], 1200)
